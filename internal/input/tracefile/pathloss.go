package tracefile

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"
)

// PathLoss is one direction of an EEL file's pathloss event. It holds until the next for that direction.
type PathLoss struct {
	At       time.Duration
	From, To string
	DB       float64
}

// IsEEL reports whether a text is EMANE's emulation event log.
func IsEEL(text string) bool {
	first := firstStatements(text, 1)
	return len(first) == 1 && isEEL(first[0])
}

// ReadPathLosses gives an EEL file's path losses in order of time, and the kind of each of its other events.
func ReadPathLosses(text string) (losses []PathLoss, otherKinds []string, err error) {
	for number, line := range statements(text) {
		e, err := parseEvent(line)
		if err != nil {
			return nil, nil, lineError(number, err)
		}
		if e.kind != "pathloss" {
			otherKinds = append(otherKinds, e.kind)
			continue
		}
		losses, err = e.appendPathLosses(losses)
		if err != nil {
			return nil, nil, lineError(number, err)
		}
	}
	slices.SortStableFunc(losses, func(a, b PathLoss) int { return cmp.Compare(a.At, b.At) })
	return losses, otherKinds, nil
}

// appendPathLosses reads `nem:ID,dB[,dB] ...`. As in EMANE, the first figure is from the event's own NEM, and holds both ways if it is alone.
func (e event) appendPathLosses(losses []PathLoss) ([]PathLoss, error) {
	at, err := e.at()
	if err != nil {
		return nil, err
	}
	entries := strings.Fields(e.args)
	if len(entries) == 0 {
		return nil, errors.New("want `pathloss nem:ID,dB`")
	}
	for _, entry := range entries {
		parts := strings.Split(entry, ",")
		peer, isNEM := nemID(parts[0])
		if !isNEM || len(parts) < 2 || len(parts) > 3 {
			return nil, fmt.Errorf("%.40q: want nem:ID,dB or nem:ID,dB,dB", entry)
		}
		there, thereErr := parseNumber("path loss", parts[1])
		back, backErr := parseNumber("path loss", parts[len(parts)-1])
		if err := cmp.Or(thereErr, backErr); err != nil {
			return nil, err
		}
		if min(there, back) < 0 {
			return nil, fmt.Errorf("%.40q: a path loss is not negative; this may be a received power", entry)
		}
		if len(losses) >= MaxSamples {
			return nil, fmt.Errorf("more than the limit of %d path losses", MaxSamples)
		}
		losses = append(losses, PathLoss{At: at, From: e.nem, To: peer, DB: there}, PathLoss{At: at, From: peer, To: e.nem, DB: back})
	}
	return losses, nil
}
