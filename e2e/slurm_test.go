//go:build linux

package e2e

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/ertbench/ertbench/internal/base/shell"
	"github.com/ertbench/ertbench/internal/base/testenv"
)

// slurmConfig is one node on loopback, with room for two tasks and arrays of three.
// It has no accounting, and enforces --mem without cgroups.
const slurmConfig = `ClusterName=test
SlurmctldHost=%[1]s(127.0.0.1)
SlurmctldPort=%[3]d
SlurmdPort=%[4]d
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
AuthType=auth/none
CredType=cred/none
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SlurmdParameters=config_overrides
SlurmUser=root
StateSaveLocation=%[2]s/state
SlurmdSpoolDir=%[2]s/spool
SlurmctldPidFile=%[2]s/slurmctld.pid
SlurmdPidFile=%[2]s/slurmd.pid
SlurmctldLogFile=%[2]s/slurmctld.log
SlurmdLogFile=%[2]s/slurmd.log
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
DefMemPerCPU=900
SchedulerParameters=batch_sched_delay=0,sched_interval=1
ReturnToService=2
MaxArraySize=3
JobAcctGatherType=jobacct_gather/linux
JobAcctGatherFrequency=1
JobAcctGatherParams=OverMemoryKill
NodeName=%[1]s NodeAddr=127.0.0.1 CPUs=2 RealMemory=2000
PartitionName=other Nodes=ALL State=DOWN Default=YES
PartitionName=ours Nodes=ALL State=UP
`

func freePort(t *testing.T) int {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	defer listener.Close()
	return listener.Addr().(*net.TCPAddr).Port
}

func slurm(t *testing.T, program string, args ...string) string {
	t.Helper()
	r := testenv.Exec(t, exec.Command(program, args...))
	wantResult(t, r, 0)
	return strings.TrimSpace(r.Stdout)
}

func awaitEmptyQueue(t *testing.T) {
	t.Helper()
	eventually(t, "the queue is empty", func() bool {
		time.Sleep(100 * time.Millisecond)
		return slurm(t, "squeue", "--noheader") == ""
	})
}

func startSlurm(t *testing.T) {
	daemons := []string{testenv.Tool(t, "slurmctld"), testenv.Tool(t, "slurmd")}
	testenv.Tool(t, "sbatch")
	if os.Geteuid() != 0 {
		testenv.Skip(t, "a test cluster needs root")
	}
	dir := string(newYard(t))
	name, err := os.Hostname()
	must(t, err)
	name, _, _ = strings.Cut(name, ".")
	must(t, os.WriteFile(filepath.Join(dir, "slurm.conf"), fmt.Appendf(nil, slurmConfig, name, dir, freePort(t), freePort(t)), 0o600))
	must(t, os.WriteFile(filepath.Join(dir, "cgroup.conf"), []byte("CgroupPlugin=cgroup/v1\n"), 0o600))
	must(t, os.Mkdir(filepath.Join(dir, "state"), 0o700))
	must(t, os.Mkdir(filepath.Join(dir, "spool"), 0o700))
	t.Setenv("SLURM_CONF", filepath.Join(dir, "slurm.conf"))
	for _, daemon := range daemons {
		cmd := exec.Command(daemon, "-D")
		must(t, cmd.Start())
		t.Cleanup(func() {
			_ = cmd.Process.Kill()
			_ = cmd.Wait()
			if log, _ := os.ReadFile(filepath.Join(dir, filepath.Base(daemon)+".log")); t.Failed() {
				t.Logf("%s", log)
			}
		})
	}
	eventually(t, "the node is idle", func() bool {
		out, _ := exec.Command("sinfo", "--noheader", "--partition=ours", "--format=%T").Output()
		return strings.TrimSpace(string(out)) == "idle"
	})
}

func TestSlurmGivesTheRecordsOfALocalRunDespiteACancelledTask(t *testing.T) {
	startSlurm(t)
	home := filepath.Join(t.TempDir(), `it's a "study" of $HOME, 50%a`)
	must(t, os.Mkdir(home, 0o700))
	// In the third task, the plugin's first process does one trial. Its second
	// waits to be cancelled.
	plugin := `#!/bin/sh
if [ "${SLURM_ARRAY_TASK_ID:-}" = 2 ] && ! mkdir "$0.described" && mkdir "$0.waiting"; then sleep 600; fi
exec ` + shell.Quote(testenv.Bin(t, "ertbench-cpso"))
	must(t, os.WriteFile(filepath.Join(home, "slow one"), []byte(plugin), 0o700))
	file, dir := filepath.Join(home, "my experiment.toml"), filepath.Join(home, "my results")
	must(t, os.WriteFile(file, []byte(`
alg = ["""random:label=it's "r"; $(false) & co""", "./slow one"]
functions = "1-4"
dims = [2, 3]
instances = "1-5"
budget = "100xD"
out = "my results"
start-timeout = "none"
isolate = true

[slurm]
shards = 5
options = ["--partition=ours"]
`), 0o600))

	wantResult(t, testenv.Try(t, "submit", file, "--dry-run", "--", "--time=9"), 0, "--array=0-2", "--array=0-1", "--time=9", "--dependency=afterany:JOB1:JOB2")
	if _, err := os.Stat(dir); err == nil || slurm(t, "squeue", "--noheader") != "" {
		t.Fatal("the dry run left a folder or a job")
	}
	out := testenv.Ertbench(t, "submit", file)
	first := regexp.MustCompile(`job (\d+): shards 1-3 of 5\n.*shards 4,5 of 5\n.*the report`).FindStringSubmatch(out)
	if first == nil {
		t.Fatalf("submitted:\n%s", out)
	}
	eventually(t, "only the stuck task and the report are left", func() bool {
		_, err := os.Stat(filepath.Join(home, "slow one.waiting"))
		return err == nil && len(strings.Fields(slurm(t, "squeue", "--noheader", "--array", "--format=%i"))) == 2
	})
	wantResult(t, testenv.Try(t, "submit", file), 0, "1 shards are already in the queue", "nothing to submit")
	wantResult(t, testenv.Try(t, "submit", file, "--shards", "4"), 1, "is still running these algorithms")
	slurm(t, "scancel", first[1]+"_2")
	awaitEmptyQueue(t)
	if n := storedLines(t, dir); n <= 64 || n > 73 {
		t.Errorf("%d trials are stored; want four shards of 16, and a part of the third", n)
	}
	wantStatus(t, nil, dir, "missing: cpso", first[1]+" 3 of 5 cancelled; see ")
	log, err := os.ReadFile(filepath.Join(dir, "slurm", first[1]+"_2.log"))
	if err != nil || !strings.Contains(string(log), "interrupted") {
		t.Errorf("the cancelled task's log: %q, %v", log, err)
	}

	must(t, os.RemoveAll(filepath.Join(dir, "report")))
	wantResult(t, testenv.Try(t, "submit", file), 0, "shards 3 of 5")
	awaitEmptyQueue(t)
	wantResult(t, testenv.Try(t, "submit", file), 0, "nothing to submit")
	_, err = os.Stat(filepath.Join(dir, "report", "index.html"))
	must(t, err)
	wantSameRecords(t, dir, runFresh(t, "", file))
	if n := storedLines(t, dir); n != 80 {
		t.Errorf("%d lines for 80 trials", n)
	}
}

// smallJob are the flags of an experiment with two short trials.
const smallJob = "--functions 1 --dims 3 --instances 1,2 --budget 300"

func submitArgs(dir, flags string, more ...string) []string {
	return append([]string{"submit"}, runArgs(dir, smallJob+" "+flags, more...)[1:]...)
}

// submitted returns the numbers of the jobs that a call has submitted.
func submitted(t *testing.T, r testenv.Result, want int) (jobs []string) {
	t.Helper()
	wantResult(t, r, 0)
	for _, match := range regexp.MustCompile(`submitted job (\d+)`).FindAllStringSubmatch(r.Stdout, -1) {
		jobs = append(jobs, match[1])
	}
	if len(jobs) != want {
		t.Fatalf("want %d jobs:\n%s%s", want, r.Stdout, r.Stderr)
	}
	return jobs
}

func taskLog(dir, job string) string {
	log, _ := os.ReadFile(filepath.Join(dir, "slurm", job+"_0.log"))
	return string(log)
}

// wantStatus looks for phrases in a folder's status, whatever the width of its columns.
func wantStatus(t *testing.T, env []string, dir string, phrases ...string) {
	t.Helper()
	r := testenv.Exec(t, ertbenchWith(t, env, "status", dir))
	r.Stdout = regexp.MustCompile(` +`).ReplaceAllString(r.Stdout, " ")
	wantResult(t, r, 0, phrases...)
}

// withoutSlurm is the environment of a machine to which a folder has been copied.
var withoutSlurm = []string{"PATH=/nowhere"}

func TestSlurmsQueueAndLimits(t *testing.T) {
	startSlurm(t)
	t.Run("a queued task is never submitted again", func(t *testing.T) {
		dir := t.TempDir()
		args := submitArgs(dir, "--alg random --shards 2 -- --partition=ours -HQ")
		jobs := submitted(t, testenv.Exec(t, ertbenchWith(t, []string{"SBATCH_ARRAY_INX=0-2"}, args...)), 2)
		hiding := []string{"SQUEUE_PARTITION=other", "SQUEUE_USERS=nobody", "SQUEUE_NAMES=x", "SQUEUE_STATES=R", "SQUEUE_FORMAT2=name"}
		submitted(t, testenv.Exec(t, ertbenchWith(t, hiding, args...)), 0)
		wantStatus(t, hiding, dir, jobs[0]+" 1,2 of 2 pending (JobHeldUser)", jobs[1]+" report pending")

		slurm(t, "scancel", jobs[1])
		slurm(t, "scontrol", "release", jobs[0]+"_0")
		eventually(t, "the task has ended", func() bool {
			return slurm(t, "squeue", "--noheader", "--states=all", "--format=%T", "--jobs="+jobs[0]+"_0") == "COMPLETED"
		})
		report := submitted(t, testenv.Try(t, args...), 1)[0]
		if waits := slurm(t, "squeue", "--noheader", "--format=%E", "--jobs="+report); !strings.HasPrefix(waits, "afterany:"+jobs[0]) {
			t.Errorf("the new report job waits for %q", waits)
		}
		slurm(t, "scontrol", "requeuehold", "State=SpecialExit", jobs[0]+"_0")
		for _, file := range trialFilesOf(t, dir) {
			must(t, os.Remove(file))
		}
		wantResult(t, testenv.Try(t, args...), 0, "2 shards are already in the queue", "nothing to submit")
		wantStatus(t, nil, dir, "1 of 2 special_exit")
		slurm(t, "scancel", jobs[0], report)
		awaitEmptyQueue(t)
	})

	t.Run("redo gives up trials once", func(t *testing.T) {
		dir, reference := runFresh(t, smallJob+" --alg de:f=0.3,label=mine"), runFresh(t, smallJob+" --alg de:f=0.9,label=mine")
		args := submitArgs(dir, "--alg de:f=0.9,label=mine --redo mine --shards 2 -- --partition=ours --hold")
		wantResult(t, testenv.Exec(t, ertbenchWith(t, withoutSlurm, args...)), 1, "sbatch is not installed")
		wantStatus(t, nil, dir, "2 done")
		jobs := submitted(t, testenv.Try(t, args...), 2)
		wantResult(t, testenv.Try(t, args...), 1, "leave out --redo")
		slurm(t, "scontrol", "release", strings.Join(jobs, ","))
		awaitEmptyQueue(t)
		wantSameRecords(t, dir, reference)
	})

	t.Run("a task has its job's CPUs and memory", func(t *testing.T) {
		all, threads, limited, killed := t.TempDir(), t.TempDir(), t.TempDir(), t.TempDir()
		submit := func(dir, flags, alg, options string) string {
			args := submitArgs(dir, "--shards 1 "+flags, append([]string{"--alg", alg, "--", "--partition=ours"}, strings.Fields(options)...)...)
			return submitted(t, testenv.Try(t, args...), 2)[0]
		}
		hog := misbehaving(t, "memory")
		jobs := []string{
			submit(all, "", "random", "--exclusive"),
			submit(threads, "--plugin-threads 2", "random", ""),
			submit(limited, "", hog, "--mem=1000"),
			submit(killed, "--memory-limit none", hog, "--mem=300"),
		}
		awaitEmptyQueue(t)
		if one, two := taskLog(threads, jobs[1]), taskLog(all, jobs[0]); !strings.Contains(one, "with --jobs 1\n") || !strings.Contains(two, "with --jobs 2\n") {
			t.Errorf("on two CPUs:\n%s\nand with two threads for each worker:\n%s", two, one)
		}
		if log := taskLog(limited, jobs[2]); !strings.Contains(log, "used more than 750 MiB") || !strings.Contains(log, "this job has 1000 MiB") {
			t.Errorf("the default limit did not follow the job's:\n%s", log)
		}
		for _, env := range [][]string{nil, withoutSlurm} {
			wantStatus(t, env, killed, jobs[3]+" 1 of 1 killed for exceeding its memory; see ", "more --mem")
		}
	})
}
