package safefile

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"time"
)

// A lease is touched at each beat, and is void after a silence.
const (
	beat    = 3 * time.Second
	silence = 30 * time.Second
)

// errUnsure means that a lease from another machine is neither void nor seen to beat.
var errUnsure = errors.New("a lease may be alive")

var machine = sync.OnceValue(func() string {
	name, _ := os.Hostname() // Then "" serves as the name.
	return url.QueryEscape(name)
})

// A lease is an empty file, LOCK@MACHINE@PROCESS@RANDOM, beside the lock's.
type lease struct {
	path string
	stop chan struct{}
}

func newLease(lock string) (*lease, error) {
	l := &lease{fmt.Sprintf("%s@%s@%d@%s", lock, machine(), os.Getpid(), rand.Text()[:8]), make(chan struct{})}
	if err := l.touch(); err != nil {
		return nil, err
	}
	go func() {
		for {
			select {
			case <-l.stop:
				return
			case <-time.After(beat):
				_ = l.touch() // There are ten beats to a silence.
			}
		}
	}()
	return l, nil
}

// touch leaves the time to the file server, so the machines' clocks need not agree.
func (l *lease) touch() error { return Retry(func() error { return os.WriteFile(l.path, nil, 0o666) }) }

func (l *lease) end() {
	l.stop <- struct{}{}
	_ = Retry(func() error { return os.Remove(l.path) }) // Or it lapses.
}

// A watch follows the leases on a lock.
type watch struct {
	path string
	// native says that we hold the system's lock, so no process of this machine does.
	native bool
	seen   map[string]time.Time
}

// look returns ErrLocked or errUnsure if there is a lease beside our own. It removes void ones.
func (w *watch) look(own string) (verdict error) {
	dir := filepath.Dir(w.path)
	entries, err := ReadDir(dir)
	if err != nil {
		return err
	}
	now := sync.OnceValues(func() (time.Time, error) { return serverTime(dir) })
	for _, entry := range entries {
		holder, isLease := strings.CutPrefix(entry.Name(), filepath.Base(w.path)+"@")
		parts := strings.Split(holder, "@")
		if !isLease || len(parts) != 3 || entry.Name() == filepath.Base(own) {
			continue
		}
		path, local := filepath.Join(dir, entry.Name()), parts[0] == machine()
		if pid, _ := strconv.Atoi(parts[1]); local && (w.native || !alive(pid)) {
			_ = os.Remove(path)
			continue
		}
		touched, err := modified(path)
		if errors.Is(err, fs.ErrNotExist) {
			continue
		}
		today, clockErr := now()
		if err := errors.Join(err, clockErr); err != nil {
			return err
		}
		switch first, known := w.seen[path]; {
		case today.Sub(touched) > silence:
			_ = os.Remove(path)
		case local || known && !touched.Equal(first):
			return fmt.Errorf("%w, %s on %s", ErrLocked, parts[1], parts[0])
		default:
			if w.seen == nil {
				w.seen = map[string]time.Time{}
			}
			w.seen[path], verdict = touched, errUnsure
		}
	}
	return verdict
}

// modified opens the file, since NFS answers a bare stat from its cache.
func modified(path string) (at time.Time, err error) {
	err = Retry(func() error {
		file, err := os.Open(path)
		if err != nil {
			return err
		}
		defer file.Close()
		info, err := file.Stat()
		if err == nil {
			at = info.ModTime()
		}
		return err
	})
	return at, err
}

func serverTime(dir string) (time.Time, error) {
	probe := lease{path: filepath.Join(dir, tempPrefix+rand.Text())}
	if err := probe.touch(); err != nil {
		return time.Time{}, err
	}
	defer func() { _ = os.Remove(probe.path) }()
	return modified(probe.path)
}
