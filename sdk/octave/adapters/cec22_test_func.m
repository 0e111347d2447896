function values = cec22_test_func(x, varargin)
% Whichever function is asked for, the run's own problem answers: D-by-N in, 1-by-N out.
run = ertbench();
values = run.columns(x);
end
