package scaffold

import (
	"maps"
	"slices"
	"strings"
)

// A language says what a plugin in it is made of.
type language struct {
	// sdk is the folder of the module that is copied beside the templates. Go's is all the rest.
	sdk string
	// templates are written under their own names, and script as ertbench-NAME.
	templates []string
	script    string
	// Prepare is the command to run before the first use, if any.
	Prepare string
	// Behind the bridge: the file with the algorithm, the client's, and what does the runs.
	Main, Client, Command string
}

func compiled(sdk, client, main string) language {
	return language{
		sdk: sdk, templates: []string{main, "Makefile"}, script: "launcher.sh",
		Prepare: "make", Main: main, Client: client, Command: "./optimizer",
	}
}

var languages = map[string]language{
	"go":      {templates: []string{"main.go", "go.mod"}, Prepare: "go build"},
	"python":  {sdk: "sdk/python/", script: "plugin.py", Prepare: "pip install grpcio numpy greenlet"},
	"c":       compiled("sdk/c/", "ertbench.h", "main.c"),
	"cpp":     compiled("sdk/c/", "ertbench.h", "main.cpp"),
	"fortran": compiled("sdk/fortran/", "ertbench.f90", "main.f90"),
	// Without the user's start-up files, a run is the same for everyone.
	"octave": {
		sdk: "sdk/octave/", templates: []string{"main.m", "minimize.m"}, script: "launcher.sh",
		Client: "ertbench.m", Command: "octave-cli --no-init-file --no-history --quiet main.m",
	},
	"r": {
		sdk: "sdk/r/", templates: []string{"main.R"}, script: "launcher.sh",
		Main: "main.R", Client: "ertbench.R", Command: "Rscript --no-init-file main.R",
	},
}

// Languages are those in which a plugin can be written.
var Languages = slices.Sorted(maps.Keys(languages))

// aliases are other names that people give a language.
var aliases = map[string]string{"c++": "cpp", "cxx": "cpp", "matlab": "octave", "f90": "fortran", "py": "python", "golang": "go"}

// sdkOf returns the folder that a file of the module is copied with.
func sdkOf(file string) string {
	for _, l := range languages {
		if l.sdk != "" && strings.HasPrefix(file, l.sdk) {
			return l.sdk
		}
	}
	return ""
}
