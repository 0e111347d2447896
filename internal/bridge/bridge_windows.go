package bridge

import "errors"

// Serve needs descriptors that a child inherits, which Windows lacks.
func Serve(string, []string) error {
	return errors.New("plugins in C, C++, Fortran, MATLAB and R need Linux or macOS; on Windows, use WSL")
}
