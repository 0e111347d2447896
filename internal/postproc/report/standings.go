package report

import (
	"fmt"
	"strings"

	"github.com/ertbench/ertbench/internal/postproc/data"
	"github.com/ertbench/ertbench/internal/postproc/table"
)

// shownStandings is how many algorithms Standings lists on a suite.
const shownStandings = 5

// Standings returns the top of each suite's ranking, as lines for a terminal.
func Standings(set *data.Set) string {
	var out strings.Builder
	b := &builder{set: set}
	for _, problems := range data.Split(set.Problems(), func(p data.Problem) string { return p.Suite }) {
		s := b.newSuite(problems)
		standings := s.standings(s.all, s.ranked())
		fmt.Fprintf(&out, "Ranking on %s:\n", table.Printable(s.name))
		for _, st := range standings[:min(len(standings), shownStandings)] {
			place, _, _ := places(st, standings)
			merit := "mean rank " + withInterval(st.meanRank, 1, 2).Text
			if s.byScore() {
				merit = "score " + withInterval(st.score, 100, 1).Text
			}
			fmt.Fprintf(&out, "  %d  %s  %s\n", place, table.Printable(st.Name), merit)
		}
	}
	return out.String()
}
