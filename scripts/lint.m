% Parses the files given as arguments. Any warning is a fault, such as one of syntax that MATLAB lacks.
files = argv();
warning('on', 'all');
warning('off', 'Octave:single-quote-string');
warning('off', 'Octave:missing-semicolon'); % It takes the name after catch for a statement.
warning('off', 'Octave:function-name-clash'); % A template has another ending.
for i = 1:numel(files)
    feval('__parse_file__', files{i});
end
faulty = ~isempty(lastwarn());
warning('off', 'all');
exit(double(faulty));
