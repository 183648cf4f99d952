package report

import "testing"

func TestThePageTellsChannelsApart(t *testing.T) {
	b := openReport(t, "../../../examples/backhaul.yaml")
	b.slideTo(20)
	b.shows("legend", "backhaul: link, 90% or more")
	b.shows("channels", "802.11g, 1,200 m")
	b.holds(`app.moment().links.filter(link => link.channel === 1).flat().map(place => place.terminal.name).join() === 'east-mast,west-mast'`)
}
