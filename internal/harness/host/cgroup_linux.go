package host

import (
	"io/fs"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"
	"sync"
)

// A cgroup is the memory control group of this process, in either version.
// Limits are the smallest along the way up: Slurm sets a job's two or three
// levels above the group of its task.
type cgroup struct {
	root fs.FS
	// levels are its folder and those above it, as far as they are mounted.
	levels []string
}

var ownCgroup = sync.OnceValue(func() cgroup { return findCgroup(os.DirFS("/")) })

func findCgroup(root fs.FS) cgroup {
	c := cgroup{root: root}
	hasMemory := func(list string) bool { return slices.Contains(strings.Split(list, ","), "memory") }
	own, kind := "", ""
	for line := range strings.Lines(c.read("proc/self/cgroup")) {
		// Where both versions are mounted, memory is the first's if that lists it.
		if fields := strings.SplitN(strings.TrimSpace(line), ":", 3); len(fields) == 3 && hasMemory(fields[1]) {
			own, kind = fields[2], "cgroup"
		} else if len(fields) == 3 && fields[1] == "" && kind == "" {
			own, kind = fields[2], "cgroup2"
		}
	}
	for line := range strings.Lines(c.read("proc/self/mountinfo")) {
		before, after, _ := strings.Cut(line, " - ")
		mount, system := strings.Fields(before), strings.Fields(after)
		if len(mount) < 5 || len(system) < 3 || system[0] != kind || kind == "cgroup" && !hasMemory(system[2]) {
			continue
		}
		// A container has only its own part of the tree mounted.
		if below, ok := strings.CutPrefix(own+"/", strings.TrimSuffix(mount[3], "/")+"/"); ok && !strings.HasPrefix(below, "../") {
			for below = path.Clean(below); below != "." && below != "/"; below = path.Dir(below) {
				c.levels = append(c.levels, path.Join(mount[4][1:], below))
			}
			c.levels = append(c.levels, mount[4][1:])
			break
		}
	}
	return c
}

func (c cgroup) read(name ...string) string {
	text, _ := fs.ReadFile(c.root, path.Join(name...)) // Each version has only its own files.
	return strings.TrimSpace(string(text))
}

// limit returns the memory that the group may use, or 0 if no number is set.
func (c cgroup) limit() (least int64) {
	for _, level := range c.levels {
		for _, file := range []string{"memory.max", "memory.limit_in_bytes"} {
			n, _ := strconv.ParseInt(c.read(level, file), 10, 64)
			least = leastSet(least, n)
		}
	}
	return least
}

// kills counts the group's processes that the kernel has killed for memory.
func (c cgroup) kills() int64 {
	if len(c.levels) == 0 {
		return 0
	}
	return numberAfter("\n"+c.read(c.levels[0], "memory.events")+"\n"+c.read(c.levels[0], "memory.oom_control"), "\noom_kill ")
}

func cgroupMemory() int64 { return ownCgroup().limit() }
func memoryKills() int64  { return ownCgroup().kills() }
