package e2e

import (
	"bufio"
	"fmt"
	"math"
	"os/exec"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/ertbench/ertbench/internal/base/testenv"
)

// A point of f1 with COCO's value.
const evalLine, evalValue = "1 2 1 -3.656,3.474", 116.20302608

func evalRun(t *testing.T, input string, args ...string) testenv.Result {
	cmd := exec.Command(testenv.Bin(t, "ertbench"), append([]string{"eval"}, args...)...)
	cmd.Stdin = strings.NewReader(input)
	return testenv.Exec(t, cmd)
}

func evalIsRight(text string) bool {
	got, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	return err == nil && math.Abs(got-evalValue) < 1e-12
}

func TestEvalReadsTextAsEditorsSaveIt(t *testing.T) {
	for name, input := range map[string]string{
		"no final newline": evalLine,
		"BOM and CRLF":     "\ufeff" + evalLine + "\r\n",
		"UTF-16":           "\xff\xfe" + strings.Join(strings.Split(evalLine+"\n", ""), "\x00") + "\x00",
		"comments, spaces": "# f1\n\n 1\t2  1\t-3.656, 3.474 \n",
	} {
		if r := evalRun(t, input, "--suite", "bbob"); r.Code != 0 || !evalIsRight(r.Stdout) {
			t.Errorf("%s: %+v", name, r)
		}
	}
}

func TestEvalTakesLongLinesAndHugeNumbers(t *testing.T) {
	if r := evalRun(t, "1 50000 1 1e308"+strings.Repeat(",0.125", 49999)); r.Stdout != "inf\n" {
		t.Errorf("%+v", r)
	}
}

func TestEvalNamesTheBadLineAfterAnsweringTheOthers(t *testing.T) {
	for line, want := range map[string]string{
		"1 2 1":         "function dim instance",
		"f1 2 1 0,0":    "function must be a whole number",
		"25 2 1 0,0":    "no function 25",
		"1 1 1 0":       "at least 2",
		"1 2 0 0,0":     "counted from 1",
		"1 3 1 0,0":     "number of coordinates is 2",
		"1 2 1 0 0":     "with commas",
		"1 2 1 0,nan":   "coordinate 2 must be a finite number",
		"1 2 1 1e999,0": "coordinate 1 must be a finite number",
	} {
		r := evalRun(t, evalLine+"\n\n"+line+"\n"+evalLine)
		if r.Code != 2 || !evalIsRight(r.Stdout) || !strings.Contains(r.Stderr, "line 3: ") || !strings.Contains(r.Stderr, want) {
			t.Errorf("%q: %+v", line, r)
		}
	}
	if r := evalRun(t, "", "--suite", "bbob-nosy"); r.Code != 2 || !strings.Contains(r.Stderr, `did you mean "bbob-noisy"`) {
		t.Errorf("%+v", r)
	}
}

func TestEvalNoiseFollowsTheSeed(t *testing.T) {
	values := func(args ...string) string {
		return evalRun(t, strings.Repeat("107 2 1 -3.656,3.474\n", 2), append(args, "--suite", "bbob-noisy")...).Stdout
	}
	seeded := values("--seed", "5")
	if first, second, _ := strings.Cut(seeded, "\n"); first+"\n" == second {
		t.Errorf("both draws are %s", first)
	}
	if again, other := values("--seed", "5"), values("--seed", "6"); again != seeded || other == seeded {
		t.Errorf("seed 5 gives %q and %q, seed 6 %q", seeded, again, other)
	}
	if first, _, _ := strings.Cut(values("--noise-free"), "\n"); !evalIsRight(first) {
		t.Errorf("the noise-free value is %q", first)
	}
}

func TestEvalAnswersBeforeItsInputEnds(t *testing.T) {
	cmd := exec.CommandContext(t.Context(), testenv.Bin(t, "ertbench"), "eval")
	in, _ := cmd.StdinPipe()
	out, _ := cmd.StdoutPipe()
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	defer time.AfterFunc(time.Minute, func() { _ = cmd.Process.Kill() }).Stop()
	answers := bufio.NewReader(out)
	for range 3 {
		fmt.Fprintln(in, evalLine)
		if answer, err := answers.ReadString('\n'); !evalIsRight(answer) {
			t.Fatalf("%q, %v", answer, err)
		}
	}
	_ = in.Close()
	if err := cmd.Wait(); err != nil {
		t.Error(err)
	}
}
