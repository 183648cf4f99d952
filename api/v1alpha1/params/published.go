package params

// On reports whether an addition to a protocol is in use, as it is unless its parameter says otherwise.
func On(addition *bool) bool { return addition == nil || *addition }

// AsPublished gives every protocol's block with each of hoplab's additions turned off.
// A protocol's page in docs/protocols lists the same parameters.
func (b Blocks) AsPublished() Blocks {
	off, never := new(false), Duration{}
	b.CellularAssisted = changed(b.CellularAssisted, DefaultCellularAssisted, func(p *CellularAssisted) {
		p.KeepAlives, p.LinkRetries, p.LossReports, p.BoundedHeartBeat = off, off, off, off
		p.Anticipation, p.CrowdedNeighbours, p.UnicastFallback = never, 0, false
	})
	b.HOMRP = changed(b.HOMRP, OpenHOMRP, func(p *HOMRP) {
		p.AdaptiveSearch, p.CrowdControl, p.DirectNotices, p.MergeTTL, p.PassiveAckTimer, p.SourceHold = off, off, off, 0, never, never
	})
	b.MRDC = changed(b.MRDC, DefaultMRDC, func(p *MRDC) {
		p.Probes, p.Solicitation, p.Overhearing, p.CrowdControl, p.RequestRetries, p.SetupDelay = off, off, off, off, 0, never
	})
	b.AMRoute = changed(b.AMRoute, DefaultAMRoute, func(p *AMRoute) { p.EarlyTree, p.KeepOffTreeData, p.SourceHold = off, false, never })
	b.SMF = changed(b.SMF, DefaultSMF, func(p *SMF) { p.StartupFlooding, p.OneHopElection = off, off })
	b.MoSReM = changed(b.MoSReM, DefaultMoSReM, func(p *MoSReM) { p.Overlap, p.SetupDelay = off, never })
	b.PrefixMesh = changed(b.PrefixMesh, DefaultPrefixMesh, func(p *PrefixMesh) {
		p.CrowdControl, p.LocalRepair, p.PromptQueries, p.Prune, p.ReplyDelay, p.TreeWait = off, off, nil, false, never, never
	})
	b.PIM = changed(b.PIM, DefaultRemoteSubscription, func(p *RemoteSubscription) { p.Overlap = off })
	b.HomeAgent = changed(b.HomeAgent, DefaultHomeAgent, func(p *HomeAgent) { p.Overlap = off })
	b.MAODV = changed(b.MAODV, DefaultMAODV, func(p *MAODV) { p.Yielding = off })
	return b
}

func changed[Block any](block *Block, defaults func() Block, change func(*Block)) *Block {
	clone := Or(block, defaults)
	change(&clone)
	return &clone
}
