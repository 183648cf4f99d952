//go:build linux

package local

import (
	"strings"
	"testing"
)

func TestTheRemedyNamesTheSettingThatForbids(t *testing.T) {
	for want, machine := range map[string]map[string]string{
		"sysctl kernel.apparmor_restrict_unprivileged_userns=0": {"kernel.apparmor_restrict_unprivileged_userns": "1", "kernel.unprivileged_userns_clone": "1"},
		"sysctl kernel.unprivileged_userns_clone=1":             {"kernel.unprivileged_userns_clone": "0"},
		"if this is a container":                                {"user.max_user_namespaces": "63000"},
	} {
		if got := remedy(func(name string) string { return machine[name] }); !strings.Contains(got, want) {
			t.Errorf("with %v: %s", machine, got)
		}
	}
}
