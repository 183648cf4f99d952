package report

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp/kb"
)

func TestTheLegendHasWhatIsDrawn(t *testing.T) {
	b := openReport(t, "testdata/yard.yaml")
	b.click("#show-tree")
	b.slideTo(0.6)
	b.reads("#legend span", "source|member|idle|link, 90% or more|link, 60 to 89%|link, under 30%|one way only|wall that blocks|wall, 6 dB")
	b.holds(`app.lab.walls.every(wall => wall.corners.every(corner => app.map.camera.shows(corner)))`)
	b.holds(`app.moment().links.filter(link => link.back === 0).map(link => gradeOf(link).words).join() === 'link, under 30%'`)
	b.slideTo(7)
	b.shows("legend", "down")
	b.holds(`!$('legend').textContent.includes('one way')`)
}

// backbone writes a chain of routers in two crowded towns, followed by some that stand thousands of kilometres away.
func backbone(t *testing.T, near, far int) (path string) {
	t.Helper()
	random := rand.New(rand.NewPCG(1, 2))
	var terminals, wires strings.Builder
	for i := range near + far {
		x := float64(i%2)*20e3 + 5e3*random.NormFloat64()
		y := 5e3 * random.NormFloat64()
		if i >= near {
			x += 4e6
		}
		fmt.Fprintf(&terminals, "---\n{apiVersion: hoplab.dev/v1alpha1, kind: Terminal, metadata: {name: r%d}, spec: {topology: net, role: Router, position: [%.0f, %.0f]}}\n", i, x, y)
		if i > 0 {
			fmt.Fprintf(&wires, "{between: [r%d, r%d]},", i-1, i)
		}
	}
	text := fmt.Sprintf(`%s---
{apiVersion: hoplab.dev/v1alpha1, kind: RadioTopology, metadata: {name: net}, spec: {wires: [%s]}}
---
{apiVersion: hoplab.dev/v1alpha1, kind: MulticastSession, metadata: {name: news}, spec: {topology: net, group: 239.1.1.1,
  protocol: PIM, duration: 4s, members: [{terminals: [r3]}], sources: [{terminals: [r0], packetsPerSecond: 4, start: 1s}]}}
`, &terminals, &wires)
	path = filepath.Join(t.TempDir(), "net.yaml")
	must(t, os.WriteFile(path, []byte(text), 0o666))
	return path
}

func TestACrowdedMapWithOutliersIsLegible(t *testing.T) {
	b := openReport(t, backbone(t, 40, 2))
	b.holds(`app.map.scene.remarks()[0] === '2 terminals out of view'`)
	b.holds(`(({visible, size}) => visible.every(place => roomAround(place, visible) > 2 * size))(app.map.scene)`)
	b.holds(`app.map.scene.labels.length >= 30`)
	b.holds(`(({labels, visible}) => labels.every(label => visible.every(other => apart(label, other) >= apart(label, label.place))))(app.map.scene)`)
	b.holds(`app.map.scene.labels.every(label => label.py + nameHalfHeight <= $('map').clientHeight - footHeight)`)

	b.click("#fit-all")
	b.until(`app.map.scene.visible.length === 42`)
	b.find("r17")
	b.until(`app.map.scene.chosen?.terminal.name === 'r17' && app.map.camera.view.scale > app.map.camera.usualScale / 10`)
	for range 12 {
		b.click("#zoom-in")
	}
	b.until(`app.map.camera.view.scale > 1`)
}

func TestAWiredNetworkShowsNoRadio(t *testing.T) {
	b := openReport(t, backbone(t, 6, 0))
	b.clickTerminal("r3")
	b.shows("inspector", "Wires to")
	b.holds(`!/radio|802\.11|Links|Hears|overhead|control \d/.test(['subtitle', 'figures', 'stage', 'plots'].map(id => $(id).innerText).join())`)
	b.holds(`$('fit-all').hidden`)
}

func TestTheInspectorNeverCoversItsTerminal(t *testing.T) {
	b := openReport(t, "testdata/chain.yaml")
	for _, width := range []int64{420, 1000, 1280} {
		b.resize(width, 800)
		b.until(fmt.Sprintf(`innerWidth === %d && app.map.camera.width === $('map').clientWidth`, width))
		for _, name := range []string{"a", "b", "c"} {
			b.press(kb.Escape)
			b.clickTerminal(name)
			b.reads("#inspector h2 span", name)
			b.holds(`((box, {px, py}) => document.elementFromPoint(box.x + px, box.y + py) === $('map'))($('map').getBoundingClientRect(), app.map.scene.chosen)`)
			b.holds(`$('inspector').getBoundingClientRect().top < innerHeight && document.documentElement.scrollWidth <= innerWidth`)
		}
	}
}
