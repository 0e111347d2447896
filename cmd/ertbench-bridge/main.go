// Command ertbench-bridge makes a plugin of a program in C, C++, Fortran,
// MATLAB, R or any other language. A plugin's script starts it.
package main

import (
	"fmt"
	"os"

	"github.com/ertbench/ertbench/internal/bridge"
)

const help = `usage: ertbench-bridge PLUGIN COMMAND [ARGUMENT]...

The script PLUGIN starts this, to have its runs done by COMMAND in its folder.
"ertbench plugin new NAME --lang c" writes one; see docs/languages.md.`

func main() {
	if len(os.Args) < 3 {
		fmt.Fprintln(os.Stderr, help)
		os.Exit(2)
	}
	if err := bridge.Serve(os.Args[1], os.Args[2:]); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}
