//go:build linux

package veth

import (
	"strings"
	"testing"
)

func TestFurtherInterfacesComeAndGoWithRadio0(t *testing.T) {
	pod, _ := newTerminal(t)
	if err := CheckWith(pod.Path, terminal, []string{"radio1"}); err == nil {
		t.Error("Check missed that radio1 is lacking")
	}
	for _, further := range [][]string{{"radio1", "eth1"}, {"eth1"}} {
		if err := CreateWith(pod.Path, terminal, further); err != nil {
			t.Fatal(err)
		}
		if err := CheckWith(pod.Path, terminal, further); err != nil {
			t.Error(err)
		}
	}
	if err := Remove(pod.Path); err != nil {
		t.Fatal(err)
	}
	if left := describe(t, pod); strings.Contains(left, "eth1") || strings.Contains(left, "radio") || strings.Contains(left, " air") {
		t.Errorf("Remove left:\n%s", left)
	}
}
