package steer

import (
	"errors"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
)

func TestAnOrderReadsBackAsItWasWritten(t *testing.T) {
	for _, line := range []string{
		"move a 1.5,-2", "move a 0,1e+06,0", "link a b down", "link a b up", "link a b loss=0.25", "link a b auto", "power a off", "power a on",
	} {
		order, err := Parse(line)
		if err != nil || order.String() != line {
			t.Errorf("%q gives %q, %v", line, order, err)
		}
	}
}

func TestABadOrderIsRefusedWithItsCause(t *testing.T) {
	for line, cause := range map[string]string{
		"jump a 1,2": `"jump" is not move`, "move a 1, 2": "no space", "move a 1": "is not X,Y", "move a 1,2,3,4": "is not X,Y",
		"move a NaN,0": "X must be", "move a 0,Inf": "Y must be", "move a 2e7,0": "to 10000000", "move a 0,0,": "the height must be",
		"link a a up": "two different", "link a b loss=30": "from 0 to 1", "link a b loss=30%": "from 0 to 1", "link a b off": "is not down",
		"link a b": "write link", "power a down": "is not off or on", "power a": "write power",
	} {
		_, err := Parse(line)
		if err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%q gives %v, want %q", line, err, cause)
		}
	}
}

func TestAStreamGoesOnAfterABadLineAndLeavesOutOneThatWasCutShort(t *testing.T) {
	text := "\ufeffmove a 1,2\r\n\n# a comment\nfly\nmove nobody 0,0\n" + strings.Repeat("x", 3*longestLine) + "\npower a off # why\nmove a 10,2"
	for _, in := range []io.Reader{strings.NewReader(text), iotest.OneByteReader(strings.NewReader(text))} {
		var done, refused []string
		var replies strings.Builder
		Serve(in, &replies, func(batch func(func(Order) error)) error {
			batch(func(o Order) error {
				if o.Terminal != "a" {
					return errors.New("no such terminal")
				}
				done = append(done, o.String())
				return nil
			})
			return nil
		})
		whole := ReadReplies(strings.NewReader(replies.String()), func(reply string) { refused = append(refused, reply) })
		want := []string{`line 4: "fly" is not move, link or power`, "line 5: no such terminal", "line 6: it is past the limit of 4096 bytes"}
		if !whole || !slices.Equal(done, []string{"move a 1,2", "power a off"}) || !slices.Equal(refused, want) {
			t.Errorf("whole %v, done %q, refused %q", whole, done, refused)
		}
	}
}

func TestAStreamToALabThatHasGoneIsNotWhole(t *testing.T) {
	var replies strings.Builder
	Serve(strings.NewReader("power a on\n"), &replies, func(func(func(Order) error)) error { return io.EOF })
	if ReadReplies(strings.NewReader(replies.String()), func(reply string) { t.Error(reply) }) {
		t.Error("an order was lost in silence")
	}
}

func TestALogSaysWhenItLacksOrders(t *testing.T) {
	for _, unbounded := range []bool{false, true} {
		log := Log{Jumps: make([]Jump, MostLogged-1, MostLogged+1), Unbounded: unbounded}
		log.AddSwitch(Switch{})
		if log.Full {
			t.Error("it is full too soon")
		}
		log.AddJump(Jump{})
		if log.Full == unbounded || log.Full == (len(log.Jumps) == MostLogged) {
			t.Errorf("unbounded %v: full %v with %d jumps", unbounded, log.Full, len(log.Jumps))
		}
	}
}
