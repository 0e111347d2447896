//go:build slow

package e2e

import (
	"fmt"
	"math"
	"testing"

	"github.com/ertbench/ertbench/internal/postproc/datatest"
	"github.com/ertbench/ertbench/internal/postproc/load"
	"github.com/ertbench/ertbench/internal/postproc/measure"
	"github.com/ertbench/ertbench/internal/postproc/stats"
)

func TestSlowIntervalsCoverTheAverageOfRealExperiments(t *testing.T) {
	const experiments = 60
	for _, rules := range []string{"--budget 100xD", "--budget 300xD --restarts none"} {
		estimates := map[string]map[string][]stats.Estimate{"score": {}, "mean rank": {}}
		for i := range experiments {
			set, err := load.Load(runInto(t, fmt.Sprintf("--alg de --alg pso --alg cmaes --alg nelder-mead --dims 2 %s --seed %d --instances %d-%d", rules, i+1, 15*i+1, 15*i+15)))
			datatest.Must(t, err)
			for _, st := range measure.NewComparison(set.Algorithms).Rank(set.Problems(), true).Standings {
				for what, e := range map[string]stats.Estimate{"score": st.Score, "mean rank": st.MeanRank} {
					estimates[what][st.Name] = append(estimates[what][st.Name], e)
				}
			}
		}
		for what, byName := range estimates {
			covered, n := 0.0, float64(experiments*len(byName))
			for _, all := range byName {
				average := 0.0
				for _, e := range all {
					average += e.Value / experiments
				}
				for _, e := range all {
					if e.Low <= average && average <= e.High {
						covered++
					}
				}
			}
			if t.Logf("%s: the %s is covered %v times in %v", rules, what, covered, n); math.Abs(covered/n-0.95) > 3*math.Sqrt(0.95*0.05/n) {
				t.Error("that is not 95%")
			}
		}
	}
}
