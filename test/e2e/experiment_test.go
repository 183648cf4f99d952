//go:build e2e

package e2e

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/registry"
)

// anyLateness is for a session whose test is not about keeping real time.
const anyLateness = "cluster: {maxLateness: 1h}"

func hoplabObject(kind, name, spec string) string {
	return fmt.Sprintf("---\n{apiVersion: hoplab.dev/v1alpha1, kind: %s, metadata: {name: %s}, spec: {%s}}\n", kind, name, spec)
}

func terminalAt(name string, x, y int) string {
	return hoplabObject("Terminal", name, fmt.Sprintf("topology: air, position: [%d, %d]", x, y))
}

func (l sandbox) moveTo(terminal string, x, y int) {
	l.t.Helper()
	l.kubectl("patch", "terminal", terminal, "--type=merge", fmt.Sprintf(`--patch={"spec": {"position": [%d, %d]}}`, x, y))
}

// sessionWhen waits until something is true of a session's status.
func (l sandbox) sessionWhen(name, what string, holds func(*v1alpha1.MulticastSessionStatus) bool) (status v1alpha1.MulticastSessionStatus) {
	l.t.Helper()
	eventually(l.t, 3*patience, func() error {
		session := get[v1alpha1.MulticastSession](l, "multicastsession/"+name)
		if status = session.Status; status.ObservedGeneration != session.Generation || status.Run == nil || !holds(&status) {
			return fmt.Errorf("waiting for %s, but %s is %s: %+v", what, name, status.Phase, status.Conditions)
		}
		return nil
	})
	return status
}

// passes waits for the verdict of a run, and fails the test unless it is a pass.
func (l sandbox) passes(session string, run int64) v1alpha1.MulticastSessionStatus {
	l.t.Helper()
	status := l.sessionWhen(session, "a verdict", func(s *v1alpha1.MulticastSessionStatus) bool { return s.Run.Number >= run && s.Phase.Finished() })
	if status.Phase != v1alpha1.PhasePassed || status.Run.Number != run {
		l.t.Fatalf("run %d of %s %s, want run %d to pass: %+v", status.Run.Number, session, status.Phase, run, status.History)
	}
	return status
}

// delivering waits until session s is running, and has delivered a packet.
func (l sandbox) delivering() {
	l.t.Helper()
	l.sessionWhen("s", "a delivery", func(s *v1alpha1.MulticastSessionStatus) bool {
		return s.Phase == v1alpha1.PhaseRunning && s.Results.Delivered > 0
	})
}

func (l sandbox) eventNotes(reason string) string {
	l.t.Helper()
	return l.kubectl("get", "events", "--field-selector=reason="+reason, "-o", `jsonpath={range .items[*]}{.message}{"\n"}{end}`)
}

func (l sandbox) wantEvent(reason, text string) {
	l.t.Helper()
	eventually(l.t, patience, func() error {
		if notes := l.eventNotes(reason); !strings.Contains(notes, text) {
			return fmt.Errorf("no Event %s says %q:\n%s", reason, text, notes)
		}
		return nil
	})
}

func (l sandbox) wantTerminalsOnSeveralNodes() {
	l.t.Helper()
	used := strings.Fields(l.kubectl("get", "pods", "--selector=app.kubernetes.io/component=terminal", "-o", "jsonpath={.items[*].spec.nodeName}"))
	slices.Sort(used)
	if len(slices.Compact(used)) < min(len(nodeNames(l.t)), 2) {
		l.t.Errorf("every terminal is on %s", used[0])
	}
}

func (l sandbox) wantGone(kinds string) {
	l.t.Helper()
	eventually(l.t, patience, func() error {
		if left := l.kubectl("get", kinds, "-o", "name"); left != "" {
			return fmt.Errorf("left behind:\n%s", left)
		}
		return nil
	})
}

func TestChainPassesAndLeavesNothingBehind(t *testing.T) {
	const file = repoRoot + "/examples/cellular-chain.yaml"
	l := newSandbox(t)
	l.kubectl("apply", "-f", file)
	status := l.passes("bulletin", 1)
	l.kubectl("wait", "--for=condition=Ready", "hoplab", "--all")
	row := strings.Fields(l.kubectl("get", "multicastsessions", "--no-headers"))
	if want := []string{"bulletin", "CellularAssisted", "Passed", `["near"]`, fmt.Sprint(status.Results.DeliveryRatio)}; !slices.Equal(row[:len(want)], want) {
		t.Errorf("kubectl get shows %q, want %q", row, want)
	}
	l.wantTerminalsOnSeveralNodes()
	l.kubectl("delete", "-f", file)
	l.wantGone("pods,services,secrets")
}

// wantAsInVirtualTime waits for a session's first run to pass, with every value that `hoplab run` gives it.
func (l sandbox) wantAsInVirtualTime(manifests, session string) {
	l.t.Helper()
	got := l.passes(session, 1)
	want := runVirtual[v1alpha1.MulticastSession](l.t, manifests, "MulticastSession/"+session, "--explain").Status
	l.t.Logf("delivery %v, %d data transmissions, lateness %+v", got.Results.DeliveryRatio, got.Results.DataTransmissions, *got.Run.Lateness)
	if want.Results.Delivered == 0 || !reflect.DeepEqual(got.Results, want.Results) || !reflect.DeepEqual(got.Cellular, want.Cellular) {
		l.t.Errorf("on the cluster:\n%+v\n%+v\nin virtual time:\n%+v\n%+v", got.Results, got.Cellular, want.Results, want.Cellular)
	}
}

func TestALabWithNoTwinsAgreesWithVirtualTime(t *testing.T) {
	t.Parallel()
	manifests := hoplabObject("RadioTopology", "air", `seed: 3, area: [500, 500], cell: {position: [100, 100], radius: 750},
  fleets: [{name: walker, count: 6, mobility: {randomWaypoint: {minSpeed: 5, maxSpeed: 15}}}], faults: [{cell: true, at: 4s, until: 6s}]`) +
		hoplabObject("MulticastSession", "s", `topology: air, group: 239.1.1.1, protocol: CellularAssisted, cellularAssisted: {lossWeight: 1}, duration: 10s,
  members: [{fleet: walker, count: 4}], sources: [{cell: true, start: 1s, stop: 9s}], cluster: {twins: false}`)
	l := newSandbox(t)
	l.apply(manifests)
	l.wantAsInVirtualTime(manifests, "s")
	if twins := l.mediumMetric("hoplab_medium_twins"); twins != 0 {
		t.Errorf("the medium has %v twins", twins)
	}
}

func TestFiftyMovingTerminalsAgreeWithVirtualTime(t *testing.T) {
	manifests := hoplabObject("RadioTopology", "air", `area: [1000, 1000], cell: {position: [500, 500], radius: 750},
  fleets: [{name: walker, count: 50, mobility: {randomWaypoint: {minSpeed: 5, maxSpeed: 15}}}]`) +
		hoplabObject("MulticastSession", "s", `topology: air, group: 239.1.1.1, protocol: CellularAssisted, cellularAssisted: {mzoneRadius: 250}, duration: 25s,
  members: [{fleet: walker, count: 20}], sources: [{cell: true, start: 2s, stop: 24s}], cluster: {maxLateness: 500ms}`)
	l := newSandbox(t)
	l.apply(manifests)
	l.delivering()
	start := l.field("terminal/walker-7", ".status.position")
	l.wantAsInVirtualTime(manifests, "s")
	l.wantTerminalsOnSeveralNodes()
	if got, want := l.field("terminal/walker-7", ".status.address"), runVirtual[v1alpha1.Terminal](t, manifests, "Terminal/walker-7").Status.Address; got != want {
		t.Errorf("walker-7 has the address %s, and %s in virtual time", got, want)
	}
	eventually(t, patience, func() error {
		if l.field("terminal/walker-7", ".status.position") == start {
			return fmt.Errorf("walker-7 stays at %s", start)
		}
		return nil
	})
	l.kubectl("delete", "radiotopology", "air")
	l.wantGone("pods")
}

// The sessions share one lab, so that the test takes as long as one of them does.
func TestEveryProtocolAgreesWithVirtualTime(t *testing.T) {
	needWires := []string{"MoSReM", "PrefixMesh", "PIM", "HomeAgent"}
	manifests := hoplabObject("RadioTopology", "air", `area: [570, 570], radio: {standard: 802.11g}, cell: {position: [95, 95], radius: 800},
  fleets: [{name: m, count: 9, placement: Grid}]`)
	var sessions []string
	for i, protocol := range registry.BuiltIn() {
		if slices.Contains(needWires, protocol.Name) {
			continue
		}
		source, more := "terminals: [m-0]", ""
		if protocol.UsesCell {
			source, more = "cell: true", "cellularAssisted: {mzoneRadius: 100},"
		}
		name := strings.ToLower(protocol.Name)
		sessions = append(sessions, name)
		manifests += hoplabObject("MulticastSession", name, fmt.Sprintf(`topology: air, group: 239.1.1.%d, protocol: %s, %s duration: 20s, %s,
  members: [{terminals: [m-0, m-2, m-6, m-8]}], sources: [{%s, packetsPerSecond: 5, payloadBytes: 200, start: %dms, stop: 19s}],
  expect: [{metric: deliveryRatio, min: 0.8}]`, i+1, protocol.Name, more, anyLateness, source, 7000+23*i))
	}
	l := newSandbox(t)
	l.apply(manifests)
	for _, session := range sessions {
		t.Run(session, func(t *testing.T) {
			sandbox{t, l.namespace}.wantAsInVirtualTime(manifests, session)
		})
	}
}

// cellStream is a topology, and an endless session that serves its members from an MZONE of 100 m.
func cellStream(members string) string {
	return hoplabObject("RadioTopology", "air", "cell: {position: [0, 0], radius: 1000}") +
		hoplabObject("MulticastSession", "s", `topology: air, group: 239.1.1.1, protocol: CellularAssisted, `+anyLateness+`,
  cellularAssisted: {mzoneRadius: 100, unicastFallback: false}, members: [{terminals: [`+members+`]}], sources: [{cell: true}]`)
}

// received is what the viewer has been handed, and what it has missed.
func received(status *v1alpha1.MulticastSessionStatus) (delivered, missed int64) {
	if status.Results != nil {
		for _, member := range status.Results.Members {
			if member.Name == "viewer" {
				return member.Delivered, member.Expected - member.Delivered
			}
		}
	}
	return 0, 0
}

// viewerGets waits until the viewer has had two seconds' more of the stream than in a status.
func (l sandbox) viewerGets(since v1alpha1.MulticastSessionStatus) v1alpha1.MulticastSessionStatus {
	l.t.Helper()
	before, _ := received(&since)
	return l.sessionWhen("s", "the viewer to get the stream", func(s *v1alpha1.MulticastSessionStatus) bool {
		now, _ := received(s)
		return now > before+20
	})
}

func TestMovingARelayBreaksTheTreeAndItRepairs(t *testing.T) {
	t.Parallel()
	l := newSandbox(t)
	l.apply(cellStream("gateway, viewer") + terminalAt("gateway", 50, 0) + terminalAt("relay", 250, 0) + terminalAt("spare", 250, 600) + terminalAt("viewer", 450, 0))
	whole := l.viewerGets(v1alpha1.MulticastSessionStatus{})
	_, missed := received(&whole)
	pods := l.podIDs()

	l.moveTo("relay", 250, -600)
	broken := l.sessionWhen("s", "the viewer to miss the stream", func(s *v1alpha1.MulticastSessionStatus) bool {
		_, now := received(s)
		return now > missed+20
	})
	l.moveTo("spare", 250, 50)
	if repaired := l.viewerGets(broken); repaired.Run.Number != 1 || l.podIDs() != pods {
		t.Errorf("the moves led to run %d, and from pods %s to %s", repaired.Run.Number, pods, l.podIDs())
	}
}

func TestAGatewayThatLeavesTheMZoneIsReplaced(t *testing.T) {
	t.Parallel()
	l := newSandbox(t)
	l.apply(cellStream("a, b, viewer") + terminalAt("a", 50, 10) + terminalAt("b", 50, -10) + terminalAt("viewer", 250, 0))
	gateways := l.viewerGets(v1alpha1.MulticastSessionStatus{}).Cellular.Gateways
	if len(gateways) != 1 {
		t.Fatalf("the gateways are %v, want one", gateways)
	}
	other := map[string]string{"a": "b", "b": "a"}[gateways[0]]
	l.moveTo(gateways[0], -180, 0)
	l.viewerGets(l.sessionWhen("s", "the gateway "+other, func(s *v1alpha1.MulticastSessionStatus) bool {
		return slices.Equal(s.Cellular.Gateways, []string{other})
	}))
	l.wantEvent("CellularPlan", "gateway "+gateways[0]+" left the MZONE")
	l.wantEvent("CellularPlan", other+" becomes a gateway")
}

func (l sandbox) podIDs() string {
	l.t.Helper()
	return l.kubectl("get", "pods", "-o", "jsonpath={.items[*].metadata.uid} {.items[*].status.containerStatuses[*].restartCount}")
}
