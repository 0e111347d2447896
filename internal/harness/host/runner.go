package host

import (
	"bufio"
	"context"
	"errors"
	"io"
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"time"
)

// drainTime bounds the wait for the output of a dead plugin, which a child that
// left the process group may hold open.
const drainTime = 200 * time.Millisecond

// A runner starts a plugin for go-plugin. Unlike go-plugin's own, it kills the
// whole process group, keeps the output, and never blocks on a frozen plugin.
type runner struct {
	cmd   *exec.Cmd
	group *group
	log   *Log

	handshake string // once greeted is closed; empty if none came
	greeted   chan struct{}
	exited    chan struct{} // closed when cmd.ProcessState is set
	pipes     []*os.File
	copying   sync.WaitGroup
}

func (r *runner) Start(context.Context) error {
	stdout, stdoutEnd, err := os.Pipe()
	if err != nil {
		return err
	}
	defer stdoutEnd.Close()
	r.pipes = append(r.pipes, stdout)
	stderr, stderrEnd, err := os.Pipe()
	if err != nil {
		return err
	}
	defer stderrEnd.Close()
	r.pipes = append(r.pipes, stderr)

	r.cmd.Stdout, r.cmd.Stderr = stdoutEnd, stderrEnd
	if err := r.group.start(r.cmd); err != nil {
		return err
	}
	// The copies end with the pipes; their errors say nothing more.
	r.copying.Go(func() { _, _ = io.Copy(r.log, stderr) })
	r.copying.Go(func() {
		in := bufio.NewReader(stdout)
		r.handshake = findHandshake(in, r.log)
		close(r.greeted)
		_, _ = io.Copy(r.log, in)
	})
	go func() {
		_ = r.cmd.Wait() // ProcessState holds the outcome.
		close(r.exited)
	}()
	return nil
}

var handshakeLine = regexp.MustCompile(`1\|\d+\|(unix|tcp)\|.*`)

// findHandshake reads up to the handshake. What comes before it, such as a
// library's banner with or without a line end, goes to the log.
func findHandshake(in *bufio.Reader, log io.Writer) string {
	for {
		line, err := in.ReadSlice('\n')
		if at := handshakeLine.FindIndex(line); at != nil {
			_, _ = log.Write(line[:at[0]])
			return strings.TrimSpace(string(line[at[0]:]))
		}
		if _, _ = log.Write(line); err != nil && !errors.Is(err, bufio.ErrBufferFull) {
			return ""
		}
	}
}

// finish kills the group and waits for the last of the output.
func (r *runner) finish() {
	r.group.kill()
	if r.cmd.Process != nil {
		_ = r.cmd.Process.Kill() // In case it has left the group.
		<-r.exited
	}
	closePipes := func() {
		for _, pipe := range r.pipes {
			_ = pipe.Close()
		}
	}
	timer := time.AfterFunc(drainTime, closePipes)
	r.copying.Wait()
	timer.Stop()
	closePipes()
	r.group.release()
}

// Stdout gives go-plugin the handshake and nothing else.
func (r *runner) Stdout() io.ReadCloser {
	out, in := io.Pipe()
	go func() {
		select {
		case <-r.greeted:
			_, _ = io.WriteString(in, r.handshake+"\n")
		case <-r.exited:
		}
		_ = in.Close()
	}()
	return out
}

func (r *runner) Stderr() io.ReadCloser           { return io.NopCloser(strings.NewReader("")) }
func (r *runner) Name() string                    { return r.cmd.Path }
func (r *runner) Diagnose(context.Context) string { return "" }

func (r *runner) ID() string {
	if r.cmd.Process == nil {
		return ""
	}
	return strconv.Itoa(r.cmd.Process.Pid)
}

func (r *runner) Wait(context.Context) error {
	<-r.exited
	return nil
}

// Kill does nothing: Process first finds out what went wrong, then calls finish.
func (r *runner) Kill(context.Context) error { return nil }

// PluginToHost keeps the harness from connecting to any other machine.
func (r *runner) PluginToHost(network, address string) (string, string, error) {
	if network != "unix" && !strings.HasPrefix(address, "127.0.0.1:") && !strings.HasPrefix(address, "[::1]:") {
		return "", "", errors.New("its address is neither a Unix socket nor on loopback")
	}
	return network, address, nil
}

func (r *runner) HostToPlugin(network, address string) (string, string, error) {
	return network, address, nil
}
