package record

// Thinned has about a share, from 0 to 1, of a whole recording's samples and of each common kind of its events.
// They are spread over all its time.
func (e Excerpt) Thinned(share float64) Excerpt {
	const fewestEvents = 50
	r := Recording{history: history{samples: e.Samples}}
	for left := 1.0; left > share && left > 0; left /= 2 {
		if len(r.samples) > fewestSamples/4 {
			r.thinSamples()
		}
		seen := map[string]int{}
		var events []Event
		for _, event := range e.Events {
			seen[event.Kind]++
			if seen[event.Kind] <= fewestEvents || seen[event.Kind]%2 == 0 {
				events = append(events, event)
			}
		}
		e.Events = events
	}
	e.Samples = r.samples
	e.Next.Samples = max(len(e.Samples)-1, 0)
	e.Next.Events = len(e.Events)
	return e
}
