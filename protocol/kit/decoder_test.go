package kit_test

import (
	"errors"
	"testing"

	"github.com/hoplab/hoplab/internal/world/commons"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/kit"
	"github.com/hoplab/hoplab/protocol/packet"
)

type sharing struct {
	protocol.Env
	store *commons.Store
}

func (s sharing) Commons() *commons.Store { return s.store }

// word points into its packet.
type word struct {
	text    []byte
	decodes int
}

func (w *word) Decode(p packet.IP) error {
	w.text = p
	w.decodes++
	if len(p) < 2 {
		return packet.ErrMalformed
	}
	return nil
}

func TestNeighboursDecodeAFrameOnceAndNeverGetAnothers(t *testing.T) {
	env := sharing{store: new(commons.Store)}
	neighbours := []*kit.Decoder[word, *word]{kit.NewDecoder[word](env), kit.NewDecoder[word](env)}
	var lent packet.IP
	for frame, text := range []string{"", "hello", "hellp", "hell", "h", "hello"} {
		var before int
		for i, decoder := range neighbours {
			lent = append(lent[:0], text...)
			got, err := decoder.Decode(lent)
			clear(lent)
			if string(got.text) != text || errors.Is(err, packet.ErrMalformed) != (len(text) < 2) {
				t.Errorf("%q gives %q and %v", text, got.text, err)
			}
			if i > 0 && frame > 0 && got.decodes != before {
				t.Errorf("%q was decoded again", text)
			}
			before = got.decodes
		}
	}
}

func TestATestDoubleGetsADecoderOfItsOwn(t *testing.T) {
	first, second := kit.NewDecoder[word](new(dropLog)), kit.NewDecoder[word](new(dropLog))
	if first == second {
		t.Error("two environments with nothing in common share one")
	}
}
