package cases_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/hoplab/hoplab"
)

func TestWhatACheckOrARouterCouldNotMeasureIsRefused(t *testing.T) {
	check := func(name, metrics string) string {
		return fmt.Sprintf(`checks: [{name: %s, terminals: [a], command: ["true"], metrics: [%s]}]`, name, metrics)
	}
	const rtt, multicast = `{name: rtt, pattern: '(\d+)'}`, "group: 239.1.1.1, protocol: External, "
	for spec, want := range map[string]string{
		multicast + "sources: [{terminals: [a], payloadBytes: 1}]": "payloadBytes: must be at least 2",
		multicast + "expect: [{metric: duplicates, max: -1}]":      "max: must be at least 0",
		"members: []": "spec.group: is required",
		"group: 239.1.1.1, " + check("ping", rtt):                              "spec.protocol: is required",
		"protocol: Flooding, " + check("ping", ""):                             "spec.group: is required",
		"members: [{terminals: [a]}], " + check("ping", ""):                    "spec.group: is required",
		check("ping", rtt):                                                     "virtual time runs no programs",
		check("ping", rtt) + ", expect: [{metric: deliveryRatio, min: 1}]":     "this session has no group",
		check("ping", rtt) + ", expect: [{metric: checks.ping.rttt, max: 10}]": "no check of this session declares checks.ping.rttt; did you mean",
		check("ping", rtt+", "+rtt):                                            `another of this check's metrics is named "rtt"`,
		check("ping", `{name: rtt, pattern: '\d+'}`):                           "needs parentheses",
		check("ping", `{name: rtt, pattern: '(\d+'}`):                          "missing closing )",
		check("a.b", rtt):                                                      "only letters, digits",
	} {
		session := fmt.Sprintf("---\n{apiVersion: hoplab.dev/v1alpha1, kind: MulticastSession, metadata: {name: s}, spec: {topology: t, duration: 1s, %s}}", spec)
		_, err := hoplab.Run(t.Context(), hoplab.Experiment{Manifests: lab{terminals: []string{"a"}}.manifests() + session})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", spec, err, want)
		}
	}
}
