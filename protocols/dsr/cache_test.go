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

func TestTheBlacklistCountsAsItWasWhenALinkWasHeard(t *testing.T) {
	p := params.DefaultDSR()
	c := newCache(1, &p)
	shunned := packet.Node(2)
	c.shuns = func(n packet.Node) bool { return n == shunned }
	c.learn(0, 2, 1, 3)
	shunned = 3
	if got := c.route(nil, 0, 2); len(got) > 0 {
		t.Errorf("a shunned link gave the route %v", got)
	}
	if got := c.route(nil, 0, 3); !slices.Equal(got, []packet.Node{1, 3}) {
		t.Errorf("a link that was trusted gave the route %v", got)
	}
}

func TestARouteDoesNotDependOnHowFarAnEarlierSearchWent(t *testing.T) {
	for _, first := range []packet.Node{2, 5} {
		p := params.DefaultDSR()
		c := newCache(1, &p)
		c.learn(0, 1, 2, 3, 5)
		c.learn(time.Second, 1, 2, 4, 5)
		c.route(nil, time.Second, first)
		c.learn(2*time.Second, 1, 2, 3, 5) // A renewal alone starts no new search.
		if got := c.route(nil, 2*time.Second, 5); !slices.Equal(got, []packet.Node{1, 2, 4, 5}) {
			t.Errorf("after a search for %v: got %v", first, got)
		}
	}
}

func TestTheCacheKeepsLiveLinksAndShedsExpiredOnes(t *testing.T) {
	p := params.DefaultDSR()
	c := newCache(1, &p)
	for n := packet.Node(3); n < 3000; n++ {
		now := time.Duration(n) * time.Second
		c.learn(now, 1, 2, n)
		if old := n - 24; n%100 == 0 && (len(c.route(nil, now, old)) != 3 || len(c.route(nil, now, old-1)) != 0) {
			t.Fatalf("at %v, the oldest link is not the one to %v", now, old)
		}
	}
	if slots := len(c.links.slots); slots > 128 {
		t.Errorf("26 links take %d slots", slots)
	}
}
