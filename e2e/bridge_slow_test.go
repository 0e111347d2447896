//go:build unix && slow

package e2e

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/ertbench/ertbench/internal/base/testenv"
)

func TestSlowEachBridgedScaffoldPassesTheAudit(t *testing.T) {
	inEachLanguage(t, func(t *testing.T, language string) {
		if verdicts := audited(t, bridgePlugin(t, language, nil)); len(verdicts) > 0 {
			t.Errorf("%q", verdicts)
		}
	})
}

func TestSlowLanguagesPageOpensWithCommandsThatWork(t *testing.T) {
	t.Parallel()
	testenv.Tool(t, bridged["cpp"])
	text, err := os.ReadFile(filepath.Join(testenv.Root(), "docs", "languages.md"))
	must(t, err)
	cmd := exec.Command("sh", "-ec", string(regexp.MustCompile("(?s)```sh\n(.*?)```").FindSubmatch(text)[1]))
	cmd.Dir, cmd.Env = t.TempDir(), append(os.Environ(), "PATH="+filepath.Dir(testenv.Bin(t, "ertbench"))+":"+os.Getenv("PATH"))
	wantResult(t, testenv.Exec(t, cmd), 0, "1440 of 1440 trials", "report/index.html")
}
