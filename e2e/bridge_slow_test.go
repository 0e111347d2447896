//go:build unix && slow

package e2e

import "testing"

func TestSlowEachBridgedScaffoldPassesTheAudit(t *testing.T) {
	inEachLanguage(t, func(t *testing.T, language string) {
		if verdicts := audited(t, bridgePlugin(t, language, nil)); len(verdicts) > 0 {
			t.Errorf("%q", verdicts)
		}
	})
}
