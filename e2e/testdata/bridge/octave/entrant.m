function values = entrant()
clear all
values = feval('cec17_func', [20, -40, 60; 100, 0, -10]', 7);
end
