//go:build linux

package local

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"
)

// room gives each frame so many receivers that another thread hands it over.
var room = object("RadioTopology", "row", "area: [50, 50], radio: {standard: Ideal}, fleets: [{name: seat, count: 40}]")

func TestACrowdsDeliveriesAreCountedAsItsRadiosTookThem(t *testing.T) {
	u := newUser(t, "ip")
	manifests := room +
		session(`duration: 2s, members: [{fleet: seat}], sources: [{terminals: [seat-0], packetsPerSecond: 50, start: 0s, stop: 1990ms}], checks: [
  {name: harm, terminals: [seat-39], at: 1s, command: [ip, link, set, radio0, down]},
  {name: got, terminals: [seat-39], at: 2s, command: [cat, /proc/net/dev], metrics: [{name: frames, pattern: 'radio0: +\d+ +(\d+)'}]}]`)
	got := u.pass(manifests).Results
	taken := int64(got.Checks["got"]["frames"])
	if got.PacketsSent < 99 || got.Delivered != 38*got.PacketsSent+taken || got.Drops["radioDown"] != got.PacketsSent-taken {
		t.Errorf("the last radio took %d: %+v", taken, got.Totals)
	}
}

func TestRefusalsAreUndoneWholeInARunThatCatchesUp(t *testing.T) {
	u := newUser(t, "ip")
	r := u.start(room+session(`duration: 6s, members: [{fleet: seat}], sources: [{terminals: [seat-0], packetsPerSecond: 20, start: 0s}],
  checks: [{name: harm, fleet: seat, at: 0s, command: [ip, link, set, radio0, down]}]`), "--local", "--events", "events.csv")
	<-r.started
	time.Sleep(time.Second)
	r.signalWithChildren(syscall.SIGSTOP)
	time.Sleep(4 * time.Second)
	r.signalWithChildren(syscall.SIGCONT)
	sessions, _ := r.end(0)
	got := sessions[0].Status.Results
	if rows := strings.Count(u.read("events.csv"), ",delivered,"); int64(rows) != got.Delivered {
		t.Errorf("%d rows for %d deliveries, with %d refused", rows, got.Delivered, got.Drops["radioDown"])
	}
}

// signalWithChildren reaches the copy of the command that runs the lab.
func (r *run) signalWithChildren(signal syscall.Signal) {
	lists, _ := filepath.Glob(fmt.Sprintf("/proc/%d/task/*/children", r.cmd.Process.Pid))
	for _, list := range lists {
		text, _ := os.ReadFile(list) // A thread may have ended.
		for child := range strings.FieldsSeq(string(text)) {
			pid, err := strconv.Atoi(child)
			r.must(err)
			r.must(syscall.Kill(pid, signal))
		}
	}
	r.must(r.cmd.Process.Signal(signal))
}
