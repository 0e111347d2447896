global setting
setting = 0;
ertbench(@minimize, 'box -100 100', 'offset 1000', 'int n = 3', 'real r = 0.5', 'bool b = false', ...
    'choice c = one [one, two]', 'text t = ""', 'text e = ""');
