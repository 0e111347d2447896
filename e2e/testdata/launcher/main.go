// Command launcher runs ertbench-cpso as its child, as the python.exe of a
// virtual environment runs the real one.
package main

import (
	"log"
	"os"
	"os/exec"
	"path/filepath"
)

func main() {
	cmd := exec.Command(filepath.Join(os.Getenv("ERTBENCH_BIN"), "ertbench-cpso"))
	cmd.Stdout, cmd.Stderr = os.Stdout, os.Stderr
	if err := cmd.Run(); err != nil {
		log.Fatal(err)
	}
}
