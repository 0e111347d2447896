package slurm

import (
	"cmp"
	"os"
	"strings"

	"github.com/ertbench/ertbench/internal/base/usage"
)

// siteOptions are the user's options for sbatch.
type siteOptions struct {
	words []string
	// clusters are those that the options or the environment choose, with commas.
	clusters string
}

// watched are the options that concern us: the long name, the least of it that
// sbatch takes for it, and the letter.
var watched = []struct{ name, least, letter string }{
	{"array", "ar", "a"}, {"wrap", "wr", ""}, {"test-only", "te", ""}, {"quiet", "qu", "Q"}, {"clusters", "cluster", "M"},
}

// switches are the letters that take no value, so that more may follow in one word.
const switches = "HOQWsv"

// readOptions refuses the options that would undo ours, however they are spelt.
func readOptions(words []string) (o siteOptions, err error) {
	o.clusters = cmp.Or(os.Getenv("SLURM_CLUSTERS"), os.Getenv("SBATCH_CLUSTERS"))
	mayBeValue := false
	for i, word := range words {
		if !strings.HasPrefix(word, "-") && !mayBeValue || word == "--" {
			return o, usage.Errorf("%q is not an option of sbatch, such as --partition=long", word)
		}
		name, value := readOption(word)
		mayBeValue = strings.HasPrefix(word, "-") && value == ""
		switch name {
		case "array", "wrap":
			return o, usage.Errorf("the sbatch option --%s is ertbench's to set, so leave out %s; see --shards and --max-running", name, word)
		case "test-only":
			return o, usage.Errorf("the sbatch option %s submits nothing; see the jobs with --dry-run", word)
		case "quiet":
			continue // It would only hide the job's number from us.
		case "clusters":
			if o.clusters = value; value == "" && i+1 < len(words) {
				o.clusters = words[i+1]
			}
		}
		o.words = append(o.words, word)
	}
	return o, nil
}

// readOption returns the long name of a watched option, and any value in the same word.
func readOption(word string) (name, value string) {
	long, letter := "", ""
	if rest, ok := strings.CutPrefix(word, "--"); ok {
		long, value, _ = strings.Cut(rest, "=")
	} else if letter, ok = strings.CutPrefix(word, "-"); !ok {
		return "", ""
	} else if rest := strings.TrimLeft(letter, switches); rest != "" {
		letter, value = rest[:1], rest[1:]
	}
	for _, option := range watched {
		if letter != "" && letter == option.letter || strings.HasPrefix(long, option.least) && strings.HasPrefix(option.name, long) {
			return option.name, value
		}
	}
	return "", value
}
