function before = rng(seed, varargin)
% Mixes the run's seed into any other, so that rng('shuffle') repeats and
% rng(42) differs from run to run. Settings can be saved and restored as usual.
if nargout > 0 || nargin == 0
    before = settings();
end
run = ertbench();
if nargin == 0 || isempty(run)
    return
elseif isstruct(seed)
    settings(seed);
elseif isnumeric(seed)
    run.reseed(mod(floor(double(seed)), 2^31));
elseif strcmpi(seed, 'shuffle')
    run.reseed(floor(rand() * 2^31));
else
    run.reseed(0);
end
end

function s = settings(s)
if exist('OCTAVE_VERSION', 'builtin')
    if nargin > 0
        rand('state', s.State{1});
        randn('state', s.State{2});
    end
    state = {rand('state'), randn('state')};
else
    stream = RandStream.getGlobalStream();
    if nargin > 0
        stream.State = s.State;
    end
    state = stream.State;
end
s = struct('Type', 'twister', 'Seed', 0, 'State', {state});
end
