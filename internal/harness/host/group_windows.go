package host

import (
	"errors"
	"os"
	"os/exec"
	"strings"
	"unsafe"

	"golang.org/x/sys/windows"
)

// A group is a job object, whose processes end when the harness does.
type group struct {
	dir string
	job windows.Handle
}

func newGroup() (*group, error) {
	job, err := windows.CreateJobObject(nil, nil)
	if err != nil {
		return nil, err
	}
	var limits windows.JOBOBJECT_EXTENDED_LIMIT_INFORMATION
	limits.BasicLimitInformation.LimitFlags = windows.JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE
	g := &group{job: job}
	if _, err = windows.SetInformationJobObject(job, windows.JobObjectExtendedLimitInformation, uintptr(unsafe.Pointer(&limits)), uint32(unsafe.Sizeof(limits))); err == nil {
		g.dir, err = os.MkdirTemp("", "ertbench-")
	}
	if err != nil {
		return nil, errors.Join(err, windows.CloseHandle(job))
	}
	return g, nil
}

func (g *group) start(cmd *exec.Cmd) error {
	if err := cmd.Start(); err != nil {
		return err
	}
	// Outside the job, the plugin itself is still killed when it is closed.
	_ = cmd.Process.WithHandle(func(handle uintptr) { _ = windows.AssignProcessToJobObject(g.job, windows.Handle(handle)) })
	return nil
}

func (g *group) kill() { _ = windows.TerminateJobObject(g.job, 1) }

func (g *group) release() {
	_ = windows.CloseHandle(g.job)
	_ = os.RemoveAll(g.dir)
}

func signalledFromOutside(*os.ProcessState) bool { return false }

func isExecutable(info os.FileInfo) bool {
	return strings.HasSuffix(strings.ToLower(info.Name()), ".exe")
}
