package host

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"unsafe"

	"golang.org/x/sys/windows"
)

// A group is a job object, whose processes end when the harness does.
type group struct {
	dir string
	job windows.Handle
	// members is a JOBOBJECT_BASIC_PROCESS_ID_LIST. Its address is passed as a
	// number, so it cannot lie on a stack, which may move.
	members struct {
		assigned, listed uint32
		ids              [256]uintptr
	}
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

// resume is the one way to start a suspended process without its thread's handle, which Go closes.
var resume = windows.NewLazySystemDLL("ntdll.dll").NewProc("NtResumeProcess")

// start puts the plugin into the job before it runs, since a launcher starts its
// child at once. In a process group of its own, it is spared the console's Ctrl-C.
func (g *group) start(cmd *exec.Cmd) error {
	g.removeDir()
	cmd.SysProcAttr = &windows.SysProcAttr{CreationFlags: windows.CREATE_SUSPENDED | windows.CREATE_NEW_PROCESS_GROUP}
	if err := cmd.Start(); err != nil {
		return err
	}
	// Outside the job, the plugin itself is still killed when it is closed. One
	// that is not resumed misses its handshake.
	_ = cmd.Process.WithHandle(func(handle uintptr) {
		_ = windows.AssignProcessToJobObject(g.job, windows.Handle(handle))
		_, _, _ = resume.Call(handle)
	})
	return nil
}

// removeDir removes the folder for sockets, which go-plugin insists on although
// it uses TCP here. No janitor would do so after a kill.
func (g *group) removeDir() {
	entries, _ := os.ReadDir(g.dir)
	for _, entry := range entries {
		_ = os.Remove(filepath.Join(g.dir, entry.Name())) // Under Wine, RemoveAll fails.
	}
	_ = os.Remove(g.dir)
}

// family lists the plugin and its descendants.
func (g *group) family(pid int) []int {
	list := &g.members
	// With more processes than fit it fails, and lists those that do.
	_ = windows.QueryInformationJobObject(g.job, windows.JobObjectBasicProcessIdList, uintptr(unsafe.Pointer(list)), uint32(unsafe.Sizeof(*list)), nil)
	pids := []int{pid}
	for _, id := range list.ids[:min(int(list.listed), len(list.ids))] {
		if int(id) != pid {
			pids = append(pids, int(id))
		}
	}
	return pids
}

func (g *group) kill() { _ = windows.TerminateJobObject(g.job, 1) }

func (g *group) release() {
	_ = windows.CloseHandle(g.job)
	g.removeDir()
}

// signalledFromOutside reports whether a process ended by Ctrl-Break, or with its console.
func signalledFromOutside(state *os.ProcessState) bool {
	return uint32(state.ExitCode()) == uint32(windows.STATUS_CONTROL_C_EXIT)
}

func isExecutable(info os.FileInfo) bool {
	return strings.HasSuffix(strings.ToLower(info.Name()), ".exe")
}
