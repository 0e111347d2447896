package slurm

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/ertbench/ertbench/internal/base/shell"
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
	output := filepath.Join(strings.ReplaceAll(s.folder(), "%", "%%"), logs)
	if strings.Contains(output, `\`) {
		// Slurm cannot be given such a path, so the shell opens the log.
		output = os.DevNull
		fmt.Fprintf(&script, "exec >>%s/\"%s\" 2>&1\n", shell.Quote(s.folder()), shellLogs)
	}
	fmt.Fprintf(&script, "cd %s\n", shell.Quote(s.WorkDir))
	for _, variable := range carried {
		if value, ok := os.LookupEnv(variable); ok {
			fmt.Fprintf(&script, "export %s=%s\n", variable, shell.Quote(value))
		}
	}
	options := []string{"--job-name=" + name, "--nodes=1", "--ntasks=1", "--output=" + output, "--open-mode=append"}
	return Job{Options: options, Script: script.String()}
}

// array returns the job that runs these shards. Its tasks are numbered from 0
// whichever shards they run, since the array limit bounds the numbers too.
func (s *Submission) array(shards []int) Job {
	job := s.job("ertbench", "%A_%a.log", "${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID.log")
	job.Shards = shards
	array := fmt.Sprintf("--array=0-%d", len(shards)-1)
	if s.MaxRunning > 0 {
		array += "%" + strconv.Itoa(s.MaxRunning)
	}
	job.Options = append(job.Options, array)
	workers := `"${SLURM_CPUS_PER_TASK:-1}"`
	if s.Workers > 0 {
		workers = strconv.Itoa(s.Workers)
		job.Options = append(job.Options, "--cpus-per-task="+workers)
	}
	job.Options = append(job.Options, s.SiteOptions...)
	job.Script += fmt.Sprintf("set -- %s\nshift \"$SLURM_ARRAY_TASK_ID\"\nexec %s --jobs %s --shard \"$1/%d\"\n",
		strings.Trim(fmt.Sprint(shards), "[]"), shell.Quote(append([]string{s.Program, "run"}, s.RunArgs...)...), workers, s.Shards)
	return job
}

// report returns the job that writes the report once the arrays have ended,
// however they end: the report says what is missing.
func (s *Submission) report(arrays []string) Job {
	job := s.job("ertbench-report", "%j-report.log", "$SLURM_JOB_ID-report.log")
	job.Options = append(append(job.Options, s.SiteOptions...), "--dependency=afterany:"+strings.Join(arrays, ":"))
	job.Script += "exec " + shell.Quote(s.Program, "report", s.Dir, "--out", s.ReportDir) + "\n"
	return job
}
