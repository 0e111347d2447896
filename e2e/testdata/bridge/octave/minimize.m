function minimize(f, run)
% Reports what it sees as metrics; TestEachClientTellsTheTruth says what their names promise.
global setting tally
persistent runs
[setting, tally, runs] = deal(setting + 1, [tally, 1], [runs, 1]);
run.metric('one.global', setting * numel(tally));
run.metric('one.persistent', numel(runs));
run.metric('one.helper', helper());
p = run.params;
run.metric('dim', run.dim);
run.metric('width', run.upper(3) - run.lower(1));
run.metric('flags', run.bounded + run.integer(3));
run.metric('budget', run.budget);
run.metric('restart', run.restart);
run.metric('seed', run.seed);
run.metric('numbers', p.n + p.r + p.b);
run.metric('one.texts', strcmp(p.c, 'two') && strcmp(p.t, 'é x') && isempty(p.e));

run.metric('draw.plain', rand());
run.metric('draw.normal', randn());
rand('state', sum(100 * clock));
run.metric('draw.clock', rand());
rng('shuffle');
run.metric('draw.shuffle', rand());
rng(42);
saved = rng();
first = rand();
run.metric('draw.constant', first);
rng(saved);
run.metric('one.replay', rand() == first);
rand('seed', sum(100 * clock));
run.metric('draw.old', randn());

x = [20, -40, 60; 100, 0, -10];
run.metric('a.column', f(int32(x(1, :))'));
values = f(x);
run.metric('b.rows', values(2, 1));
values = entrant();
run.metric('a.cec', values(1, 1));
run.metric('b.cec', values(1, 2));
run.metric('b.row', f(x(2, :)));
run.done('enough');
end
