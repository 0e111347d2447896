package host

import (
	"os/exec"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"golang.org/x/sys/unix"
)

func TestAJobsMemoryIsTheLeastOfItsCgroups(t *testing.T) {
	const (
		v1        = "36 32 0:33 / /cg/memory rw,relatime shared:9 - cgroup cgroup rw,memory\n"
		cpu       = "33 32 0:30 / /cg/cpu rw - cgroup cgroup rw,cpu\n"
		v2        = "42 32 0:39 / /cg rw - cgroup2 cgroup2 rw\n"
		unlimited = "9223372036854771712\n"
	)
	for name, c := range map[string]struct {
		own, mounts  string
		files        map[string]string
		limit, kills int64
	}{
		"version 1, beside version 2": {"4:memory:/slurm/job_7/step_batch\n1:cpu:/\n0::/\n", cpu + v2 + v1, map[string]string{
			"memory/slurm/job_7/step_batch/memory.limit_in_bytes": unlimited,
			"memory/slurm/job_7/step_batch/memory.oom_control":    "oom_kill_disable 0\nunder_oom 0\noom_kill 2\n",
			"memory/slurm/job_7/memory.limit_in_bytes":            "2147483648\n",
			"memory/slurm/job_8/memory.limit_in_bytes":            "1024\n",
			"memory/memory.limit_in_bytes":                        unlimited,
		}, 2 << 30, 2},
		"version 2": {"0::/job_7/step_batch/task_0\n", v2, map[string]string{
			"job_7/step_batch/task_0/memory.max":    "max\n",
			"job_7/step_batch/task_0/memory.events": "low 0\nmax 40\noom 5\noom_kill 3\noom_group_kill 0\n",
			"job_7/step_batch/memory.max":           "4294967296\n",
			"job_7/memory.max":                      "1073741824\n",
		}, 1 << 30, 3},
		"a container's part": {"4:cpu,memory:/docker/abc\n", strings.Replace(v1, " / ", " /docker/abc ", 1),
			map[string]string{"memory/memory.limit_in_bytes": "536870912\n"}, 512 << 20, 0},
		"another's part": {"4:memory:/docker/abcd\n", strings.Replace(v1, " / ", " /docker/abc ", 1),
			map[string]string{"memory/memory.limit_in_bytes": "536870912\n"}, 0, 0},
		"a namespace": {"0::/\n", v2, map[string]string{"memory.max": "536870912\n"}, 512 << 20, 0},
		"no limit":    {"0::/user\n", v2, map[string]string{"user/memory.max": "max\n"}, 0, 0},
		"no cgroups":  {},
	} {
		root := fstest.MapFS{"proc/self/cgroup": {Data: []byte(c.own)}, "proc/self/mountinfo": {Data: []byte(c.mounts)}}
		for path, text := range c.files {
			root["cg/"+path] = &fstest.MapFile{Data: []byte(text)}
		}
		if g := findCgroup(root); g.limit() != c.limit || g.kills() != c.kills {
			t.Errorf("%s: a limit of %d and %d kills, want %d and %d", name, g.limit(), g.kills(), c.limit, c.kills)
		}
	}
}

func TestTheDefaultLimitFiresBeforeTheJobs(t *testing.T) {
	for _, c := range []struct{ machine, job, workers, want int64 }{
		{256 << 30, 2 << 30, 1, 1536 << 20},
		{256 << 30, 2 << 30, 8, 1536 << 20},
		{256 << 30, 64 << 30, 8, 6 << 30},
		{256 << 30, 0, 8, 16 << 30},
		{256 << 30, 0, 64, 4 << 30},
		{4 << 30, 0, 2, 2 << 30},
		{0, 0, 2, 0},
	} {
		if got := memoryShare(c.machine, c.job, int(c.workers)); got != c.want {
			t.Errorf("%+v: %d", c, got)
		}
	}
}

// onOneProcessor starts a shell script, which first waits until it is confined.
func onOneProcessor(t *testing.T, script string, nice int) (pid int) {
	var allowed, one unix.CPUSet
	cmd := exec.Command("sh", "-c", "read -r go; "+script)
	gate, err := cmd.StdinPipe()
	if err != nil || unix.SchedGetaffinity(0, &allowed) != nil || cmd.Start() != nil {
		t.Fatal("cannot start a shell")
	}
	t.Cleanup(func() { _ = cmd.Process.Kill(); _ = cmd.Wait() })
	for cpu := 0; one.Count() == 0; cpu++ {
		if allowed.IsSet(cpu) {
			one.Set(cpu)
		}
	}
	if pid = cmd.Process.Pid; unix.SchedSetaffinity(pid, &one) != nil || unix.Setpriority(unix.PRIO_PROCESS, pid, nice) != nil || gate.Close() != nil {
		t.Fatal("cannot confine the shell")
	}
	return pid
}

func TestWaitingForAProcessorIsNotHeldAgainstAProcess(t *testing.T) {
	const allowance, spin = 4 * tick, "while :; do :; done"
	ticksFor := func(pid int) (n time.Duration) {
		for p := (patience{allowance: allowance}); !p.spent(pid) && n < 5*allowance; n += tick {
			time.Sleep(tick)
		}
		return n
	}
	spinner := onOneProcessor(t, spin, 0)
	starved := onOneProcessor(t, spin, 19)
	// Beside the spinner it has a seventieth of a processor.
	if waited := ticksFor(starved); waited < 5*allowance {
		t.Errorf("a starved process had spent its time after %v", waited)
	}
	for p := (patience{allowance: allowance}); p.used < allowance; time.Sleep(tick) {
		if p.spent(spinner); p.passed > time.Minute {
			t.Fatal("a process that spins is never charged")
		}
	}
	sleeper := onOneProcessor(t, "exec sleep 600", 0)
	for ready := true; ready; ready, _ = activity([]int{sleeper}) {
		time.Sleep(tick)
	}
	if waited := ticksFor(sleeper); waited >= 5*allowance {
		t.Errorf("a sleeping process was given %v", waited)
	}
}

func TestAKillByTheKernelIsNamed(t *testing.T) {
	for script, want := range map[string]string{"kill -KILL $$": "for lack of memory", "exit 3": "exit status 3"} {
		cmd := exec.Command("sh", "-c", script)
		_ = cmd.Run()
		if cause := exitFault(cmd.ProcessState, true).Cause; !strings.Contains(cause, want) {
			t.Errorf("%s: %s", script, cause)
		}
		if cause := exitFault(cmd.ProcessState, false).Cause; strings.Contains(cause, "memory") {
			t.Errorf("%s, with no kill in the cgroup: %s", script, cause)
		}
	}
}
