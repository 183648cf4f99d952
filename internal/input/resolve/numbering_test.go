package resolve_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/input/resolve"
)

func TestNumbersThatAreAskedForComeFirst(t *testing.T) {
	for name, c := range map[string]struct {
		had           resolve.Nodes
		asked         map[string]int
		want, refusal string
	}{
		"the others go round":     {asked: map[string]int{"a": 0, "b": 0, "x": 5, "z": 1}, want: "z,a,b,,x"},
		"a newcomer displaces":    {had: resolve.Nodes{"a": 1, "b": 2}, asked: map[string]int{"a": 0, "b": 0, "z": 1}, want: "z,b,a"},
		"two swap":                {had: resolve.Nodes{"a": 1, "b": 2}, asked: map[string]int{"a": 2, "b": 1}, want: "b,a"},
		"a clash":                 {asked: map[string]int{"a": 2, "b": 2}, want: "b,a", refusal: "2 is also the number of Terminal a"},
		"a clash with the holder": {had: resolve.Nodes{"b": 2}, asked: map[string]int{"a": 2, "b": 2}, want: "a,b", refusal: "2 is also the number of Terminal b"},
	} {
		var terminals []*v1alpha1.Terminal
		for name, number := range c.asked {
			terminals = append(terminals, parse[v1alpha1.Terminal](t, name, fmt.Sprint("number: ", number)))
		}
		nodes := resolve.Renumber(c.had, terminals)
		if got := strings.Join(nodes.Names(), ","); got != c.want {
			t.Errorf("%s: numbered %s, want %s", name, got, c.want)
		}
		_, err := resolve.NewRoster(parse[v1alpha1.RadioTopology](t, "t", "area: [9, 9]"), terminals, nodes).Topology(traces())
		if (err != nil) != (c.refusal != "") || !strings.Contains(fmt.Sprint(err), c.refusal) {
			t.Errorf("%s: the error is %v, want %q", name, err, c.refusal)
		}
	}
}
