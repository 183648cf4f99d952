//go:build linux

package veth

import (
	"errors"
	"testing"

	"github.com/vishvananda/netlink"
	"golang.org/x/sys/unix"

	"github.com/hoplab/hoplab/cni-plugin/netnstest"
)

// No kernel has rules for AppleTalk, so it is refused as IPv6 is by a kernel without them.
func TestAFamilyWithNoRulesFailsNeitherAddNorDel(t *testing.T) {
	netnstest.New(t).Do(t, func() error {
		families := []int{unix.AF_APPLETALK, netlink.FAMILY_V4}
		if err := fenceOff([]string{"radio0"}, nil, families, new(undoLog)); err != nil {
			return err
		}
		fenced, fencedErr := netlink.RuleList(netlink.FAMILY_V4)
		removeErr := removeFence(families)
		open, err := netlink.RuleList(netlink.FAMILY_V4)
		if len(fenced) != len(open)+2 {
			t.Errorf("the IPv4 rules went from %v to %v", fenced, open)
		}
		return errors.Join(fencedErr, removeErr, err)
	})
}
