package e2e

import (
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"github.com/ertbench/ertbench/internal/base/testenv"
)

// Each rule names packages, and what they must not reach, however indirectly.
var importRules = []struct{ rule, from, to, example string }{
	{"plugins never see suites", `^(plugins|sdk)\b`, `^(internal/)?(suites|harness|postproc|store)\b`, "plugins/cpso suites/bbob"},
	{"the harness never sees a plugin", `^(internal/)?harness\b`, `^(plugins|sdk)\b`, "internal/harness/engine plugins/cpso"},
	{"the harness sees nothing that stands on it", `^(internal/)?harness\b`, `^internal/(experiment|author|figures)\b`, "harness internal/experiment/settings"},
	{"the post-processor never sees the harness", `^(internal/)?postproc\b`, `^(internal/)?harness\b`, "internal/postproc/report internal/harness/plan"},
	{"the small helpers see nothing of ours above them", `^internal/base/`, ``, "internal/base/usage store"},
}

func brokenRules(from, to string) (rules []string) {
	for _, r := range importRules {
		if regexp.MustCompile(r.from).MatchString(from) && regexp.MustCompile(r.to).MatchString(to) && !strings.HasPrefix(to, "internal/base/") {
			rules = append(rules, r.rule)
		}
	}
	return rules
}

func TestImportsFollowTheDesign(t *testing.T) {
	t.Parallel()
	const module = "github.com/ertbench/ertbench/"
	cmd := exec.Command("go", "list", "-f", `{{.ImportPath}} {{join .Deps " "}}`, "./...")
	cmd.Dir = testenv.Root()
	listing := testenv.Exec(t, cmd)
	for line := range strings.Lines(listing.Stdout) {
		paths := strings.Fields(line)
		from := strings.TrimPrefix(paths[0], module)
		for _, path := range paths[1:] {
			if to, ours := strings.CutPrefix(path, module); ours && brokenRules(from, to) != nil {
				t.Errorf("%s reaches %s, but %s", from, to, brokenRules(from, to)[0])
			}
		}
	}
	for _, r := range importRules {
		from, to, _ := strings.Cut(r.example, " ")
		if brokenRules(from, to) == nil || !strings.Contains("\n"+listing.Stdout, "\n"+module+from+" ") {
			t.Errorf("%q would not be noticed in %s\n%s", r.rule, from, listing.Stderr)
		}
	}
}
