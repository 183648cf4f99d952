package dsr

import (
	"slices"
	"testing"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/protocol/packet"
)

func TestLinkMaxLifeOfAppendixA(t *testing.T) {
	const s = time.Second
	p := params.DefaultDSR()
	c := newCache(1, &p)
	expect := func(why string, now time.Duration, to packet.Node, want ...packet.Node) {
		t.Helper()
		if got := c.route(nil, now, to); !slices.Equal(got, want) {
			t.Errorf("%s: got %v, want %v", why, got, want)
		}
	}
	c.learn(0, 1, 2, 3, 4)
	c.learn(0, 5, 3)
	expect("links from several routes combine, in either direction", 0, 5, 1, 2, 3, 5)
	c.learn(10*s, 1, 6, 3)
	expect("of equal routes the longest-lived wins", 10*s, 3, 1, 6, 3)
	c.use(10*s, 3)
	expect("an unused link lasts initStability", 25*s, 4)
	expect("a used link lasts useExtends", 129*s, 3, 1, 6, 3)
	c.remove(129*s, 3, 6)
	expect("a broken link is gone", 129*s, 3)
	c.learn(200*s, 1, 6, 3)
	expect("the break halved the lifetime", 212*s, 3, 1, 6, 3)
	expect("the break halved the lifetime", 213*s, 3)
}
