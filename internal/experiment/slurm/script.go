package slurm

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/ertbench/ertbench/internal/base/shell"
)

const (
	jobName = "ertbench"
	// startLine begins the log of a task, and again each time that it is requeued.
	startLine = "ertbench: starting shard "
)

// carried are the variables that a job needs even at a site that exports none.
var carried = []string{"ERTBENCH_PLUGIN_PATH", "ERTBENCH_DATA", "ERTBENCH_PYTHON"}

// A Job is one call of sbatch.
type Job struct {
	// Shards are those of an array, in the order of its tasks. The report job has none.
	Shards []int
	// Options go before the script's path on sbatch's command line. They are not
	// in the script, whose #SBATCH lines have quoting rules of their own.
	Options []string
	Script  string
	// ID is set once the job is submitted.
	ID string
}

// job returns a job with the start of its script. Logs is the name of its output
// file, with Slurm's patterns; shellLogs is the same in shell variables.
func (s *Submission) job(name, logs, shellLogs string) Job {
	var script strings.Builder
	script.WriteString("#!/bin/sh\nset -eu\n")
	output := filepath.Join(strings.ReplaceAll(folder(s.Dir), "%", "%%"), logs)
	if strings.Contains(output, `\`) {
		// Slurm cannot be given such a path, so the shell opens the log.
		output = os.DevNull
		fmt.Fprintf(&script, "exec >>%s/\"%s\" 2>&1\n", shell.POSIX(folder(s.Dir)), shellLogs)
	}
	fmt.Fprintf(&script, "cd %s\n", shell.POSIX(s.WorkDir))
	for _, variable := range carried {
		if value, ok := os.LookupEnv(variable); ok {
			fmt.Fprintf(&script, "export %s=%s\n", variable, shell.POSIX(value))
		}
	}
	options := []string{"--job-name=" + name, "--nodes=1", "--ntasks=1", "--output=" + output, "--open-mode=append"}
	return Job{Options: options, Script: script.String()}
}

// array returns the job that runs these shards. Its tasks are numbered from 0
// whichever shards they run, since the array limit bounds the numbers too.
func (s *Submission) array(shards []int) Job {
	job := s.job(jobName, "%A_%a.log", "${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID.log")
	job.Shards = shards
	array := fmt.Sprintf("--array=0-%d", len(shards)-1)
	if s.MaxRunning > 0 {
		array += "%" + strconv.Itoa(s.MaxRunning)
	}
	job.Options = append(job.Options, array)
	// SLURM_CPUS_PER_TASK is only what was asked for, and is unset with --exclusive.
	workers := "${SLURM_CPUS_ON_NODE:-${SLURM_CPUS_PER_TASK:-1}}"
	if s.Workers > 0 {
		workers = strconv.Itoa(s.Workers)
	} else if s.Threads > 1 {
		workers = fmt.Sprintf("$((%[1]s < %[2]d ? 1 : %[1]s / %[2]d))", workers, s.Threads)
	}
	if s.Workers > 0 || s.Threads > 1 {
		job.Options = append(job.Options, "--cpus-per-task="+strconv.Itoa(max(1, s.Workers)*s.Threads))
	}
	job.Options = append(job.Options, s.options.words...)
	job.Script += fmt.Sprintf(`set -- %s
shift "$SLURM_ARRAY_TASK_ID"
echo "%[4]s$1/%[2]d on $(uname -n) with --jobs %[3]s" >&2
exec %[5]s --jobs %[3]s --shard "$1/%[2]d"
`, strings.Trim(fmt.Sprint(shards), "[]"), s.Shards, workers, startLine, shell.POSIX(append([]string{s.Program, "run"}, s.RunArgs...)...))
	return job
}

// report returns the job that writes the report once these jobs have ended,
// however they end: the report says what is missing.
func (s *Submission) report(awaited []string) Job {
	job := s.job(jobName+"-report", "%j-report.log", "$SLURM_JOB_ID-report.log")
	if job.Options = append(job.Options, s.options.words...); len(awaited) > 0 {
		job.Options = append(job.Options, "--dependency=afterany:"+strings.Join(awaited, ":"))
	}
	job.Script += "exec " + shell.POSIX(s.Program, "report", s.Dir, "--out", s.ReportDir) + "\n"
	return job
}
