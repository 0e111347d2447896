//go:build linux

package e2e

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/ertbench/ertbench/internal/base/testenv"
)

// mockCommands answer as Slurm's manual says, for what one node cannot show.
// The queue of a cluster is the file of its name. Of several clusters, sbatch
// takes the last for an even job and the first for an odd one.
var mockCommands = map[string]string{
	"scontrol": `echo "ClusterName = ${HERE:-home}"; echo "MaxArraySize = 1"`,
	"sacct":    `cat accounts`,
	"squeue": `[ "$1" = -M ] || exec cat "${HERE:-home}"
for c in $(echo "$2" | tr , ' '); do echo "CLUSTER: $c"; cat "$c" || exit; done`,
	"sbatch": `clusters=${SBATCH_CLUSTERS:-} task=
for word; do case $word in --clusters=*) clusters=${word#*=};; --array=*) task=_0;; esac; done
if [ -z "$task" ] && [ -n "${FULL:-}" ]; then echo "sbatch: error: QOSMaxSubmitJobPerUserLimit" >&2; exit 1; fi
echo "$*" >>calls; job=$(wc -l <calls)
if [ $((job % 2)) = 0 ]; then c=${clusters##*,}; else c=${clusters%%,*}; fi
echo "$job$task|PENDING|Priority|ertbench $word" >>"${c:-${HERE:-home}}${LATE:-}"
if [ -n "${LOST:-}" ]; then echo "sbatch: error: Socket timed out on send/recv operation" >&2; exit 1; fi
echo "$job${c:+;$c}"`,
}

// A mockSlurm is the folder of those commands and their files.
type mockSlurm struct {
	t         *testing.T
	home, out string
}

func newMockSlurm(t *testing.T) mockSlurm {
	m := mockSlurm{t, t.TempDir(), filepath.Join(t.TempDir(), "results")}
	for name, script := range mockCommands {
		m.write(name, "#!/bin/sh\ncd \"$(dirname \"$0\")\"\n"+script+"\n")
	}
	for _, file := range []string{"home", "east", "west", "calls", "accounts"} {
		m.write(file, "")
	}
	return m
}

func (m mockSlurm) write(name, text string) {
	must(m.t, os.WriteFile(filepath.Join(m.home, name), []byte(text), 0o700))
}

func (m mockSlurm) read(name string) string {
	text, err := os.ReadFile(filepath.Join(m.home, name))
	must(m.t, err)
	return string(text)
}

func (m mockSlurm) env(more string) []string {
	return append(strings.Fields(more), "PATH="+m.home+":"+os.Getenv("PATH"))
}

// submit asks for two shards, which make an array each.
func (m mockSlurm) submit(env, flags string) testenv.Result {
	return testenv.Exec(m.t, ertbenchWith(m.t, m.env(env), submitArgs(m.out, "--alg cpso --shards 2 "+flags)...))
}

func TestSubmitFindsItsJobsOnAnyCluster(t *testing.T) {
	for name, c := range map[string]struct{ env, flags, laterEnv, queue string }{
		"an option":          {"", "-- --clusters=east", "", "east"},
		"a choice of two":    {"", "-- --clusters=east,west", "", "east"},
		"the environment":    {"SBATCH_CLUSTERS=west", "", "SLURM_CLUSTERS=east", "west"},
		"another login node": {"HERE=west", "", "HERE=east", "west"},
		"lost answers":       {"LOST=1", "-- --clusters=east,west", "", "east"},
	} {
		t.Run(name, func(t *testing.T) {
			m := newMockSlurm(t)
			submitted(t, m.submit(c.env, c.flags), 3)
			if queue := m.read(c.queue); strings.Count(queue, "\n") != 3 || !strings.Contains(m.read("calls"), "--dependency=afterany:1:2 ") {
				t.Errorf("the jobs are not together, in order:\n%s%s", queue, m.read("calls"))
			}
			submitted(t, m.submit(c.laterEnv, ""), 0)
			must(t, os.Remove(filepath.Join(m.home, c.queue)))
			wantResult(t, m.submit(c.laterEnv, ""), 1, "has jobs on the cluster "+c.queue)
		})
	}
}

func TestSubmitTakesOnlyAnEndedTaskForEnded(t *testing.T) {
	m := newMockSlurm(t)
	submitted(t, m.submit("", ""), 3)
	queue := m.read("home")
	for _, state := range []string{"RESV_DEL_HOLD", "SIGNALING", "STAGE_OUT", "REQUEUE_FED", "NOT_INVENTED_YET"} {
		m.write("home", strings.ReplaceAll(queue, "PENDING", state))
		submitted(t, m.submit("", ""), 0)
	}
	// The first task is out of time, and the second's number has gone to a stranger.
	m.write("home", "1_0|TIMEOUT|TimeLimit|ertbench\n2_0|RUNNING|None|weather /home/other/run.sh\n")
	submitted(t, m.submit("", ""), 3)
}

func TestSubmitMakesUpForAJobThatWasRefusedOrUnanswered(t *testing.T) {
	m := newMockSlurm(t)
	wantResult(t, m.submit("FULL=1", ""), 1, "shards 2 of 2", "QOSMaxSubmitJobPerUserLimit", "the report job is missing")
	wantResult(t, m.submit("", ""), 0, "2 shards are already in the queue", "job 3: the report")
	submitted(t, m.submit("", ""), 0)

	// With every trial stored, a report is needed until there is one that is newer.
	m.write("home", "")
	testenv.Ertbench(t, runArgs(m.out, smallJob, "--alg", "cpso")...)
	wantResult(t, m.submit("", ""), 0, "job 4: the report")
	submitted(t, m.submit("", ""), 0)
	m.write("home", "")
	must(t, os.Mkdir(filepath.Join(m.out, "report"), 0o700))
	must(t, os.WriteFile(filepath.Join(m.out, "report", "index.html"), nil, 0o600))
	submitted(t, m.submit("", ""), 0)
	must(t, os.Chtimes(filepath.Join(m.out, "report", "index.html"), time.Time{}, time.Unix(1, 0)))
	submitted(t, m.submit("", ""), 1)

	m = newMockSlurm(t)
	wantResult(t, m.submit("LOST=1 LATE=.late", ""), 1, "may be queued all the same")
	m.write("home", m.read("home.late"))
	wantResult(t, m.submit("", ""), 0, "1 shards are already in the queue", "job 2: shards 2 of 2")
}

func TestSubmitRefusesWithoutChangingTheFolder(t *testing.T) {
	m := newMockSlurm(t)
	for _, options := range []string{"-a0-5", "-a 0-5", "-Ha0-5", "--arr=0-5", "--array 0-5", "--wr=true", "--test-only", "--time=5 long"} {
		wantResult(t, m.submit("", "-- "+options), 2, "option")
	}
	if _, err := os.Stat(m.out); err == nil || m.read("calls") != "" {
		t.Fatal("a refused call left a folder or a job")
	}
	submitted(t, m.submit("", "-- --quiet -pall -A a --qos=q"), 3)
	if calls := m.read("calls"); strings.Contains(calls, "--quiet") || !strings.Contains(calls, "-pall -A a --qos=q") {
		t.Errorf("sbatch got %s", calls)
	}
	wantResult(t, m.submit("", "--runs 2"), 1, "is still running these algorithms")
	wantStatus(t, m.env(""), m.out, "0 done, 0 failed, 2 missing")
}

func TestStatusTellsWhyATaskEnded(t *testing.T) {
	m := newMockSlurm(t)
	submitted(t, m.submit("", ""), 3)
	m.write("home", "")
	const start, timeout = "ertbench: starting shard 1/2\n", "slurmstepd: error: *** JOB 1 ON n1 CANCELLED AT 2026-01-01T00:00:00 DUE TO TIME LIMIT ***\n"
	for _, c := range []struct{ accounts, log, want string }{
		{"", "", "ended\n"},
		{"1_0|TIMEOUT\n1_0.batch|CANCELLED\n", "", "killed at its time limit"},
		{"1_0|FAILED\n1_0.batch|OUT_OF_MEMORY\n", "", "killed for exceeding its memory"},
		{"1_0|CANCELLED by 1000\n", "", "cancelled"},
		{"", timeout + "ertbench: interrupted\n", "killed at its time limit"},
		{"", "slurmstepd: error: Detected 1 oom-kill event(s) in StepId=1.batch.\n", "killed for exceeding its memory"},
		{"", "[2026-01-01T00:00:00.000] error: Detected 1 oom_kill event in StepId=1.batch.\n", "killed for exceeding its memory"},
		{"", timeout + start, "ended\n"},
		{"", "  | " + timeout + "ertbench: 1 trials failed\n", "failed; see"},
	} {
		m.write("accounts", c.accounts)
		must(t, os.WriteFile(filepath.Join(m.out, "slurm", "1_0.log"), []byte(start+c.log), 0o600))
		wantStatus(t, m.env(""), m.out, "1 1 of 2 "+c.want)
	}
	m.write("squeue", "#!/bin/sh\necho Unable to contact slurm controller >&2; exit 1")
	wantStatus(t, m.env(""), m.out, "2 missing", "the queue is unknown", "2 2 of 2 unknown")
	wantResult(t, m.submit("", ""), 1, "Unable to contact")
}
