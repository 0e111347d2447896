function now = clock()
% A clock that stands still at a time given by the run's seed, so that
% rand('state', sum(100*clock)) follows that seed. tic, toc and cputime are real.
now = [2000, 1, 1, 0, 0, 0];
run = ertbench();
if ~isempty(run)
    now(6) = run.seed / 100;
end
end
