package capture

import (
	"fmt"
	"io"
	"slices"

	"github.com/hoplab/hoplab/internal/world/medium"
	"github.com/hoplab/hoplab/protocol/clock"
)

// A Tail holds its frames in chunks, and forgets the oldest whole.
const chunkBytes, mostChunks = 16 << 10, 256

// Tail keeps the last 4 MiB of a topology's capture, on the topology's clock.
type Tail struct {
	recorder *recorder
	kept     Ending
}

// Ending is the end of a capture. Nothing changes it.
type Ending struct {
	topology string
	// declarations are all the interfaces and names, since a frame may use one from long before.
	declarations []byte
	chunks       []chunk
}

type chunk struct {
	// earlier counts the frames before it.
	earlier uint64
	packets []byte
}

// NewTail starts one.
func NewTail(topology string) *Tail {
	t := &Tail{recorder: newRecorder(topology, ""), kept: Ending{topology: topology}}
	t.kept.declarations = slices.Clone(t.recorder.bytes[t.recorder.start:]) // All but the section.
	return t
}

// Observer is for m.Observe.
func (t *Tail) Observer(m *medium.Medium, c clock.Clock) medium.Observer {
	return &tap{medium: m, clock: c, give: t.add}
}

func (t *Tail) add(s sighting) {
	r, kept := t.recorder, &t.kept
	r.bytes = r.bytes[:0]
	r.record(s)
	kept.declarations = append(kept.declarations, r.bytes[:r.start]...)
	packet := r.bytes[r.start:]
	if len(kept.chunks) == 0 || len(kept.chunks[len(kept.chunks)-1].packets)+len(packet) > chunkBytes {
		kept.chunks = append(kept.chunks, chunk{earlier: r.Frames - 1, packets: make([]byte, 0, chunkBytes)})
		kept.chunks = slices.Delete(kept.chunks, 0, max(len(kept.chunks)-mostChunks, 0))
	}
	last := &kept.chunks[len(kept.chunks)-1]
	last.packets = append(last.packets, packet...)
}

// Ending is what it holds now.
func (t *Tail) Ending() Ending {
	ending := t.kept
	ending.chunks = slices.Clone(ending.chunks)
	return ending
}

// Write writes a share of the frames, from 0 to 1, as pcapng. They are the last, and the file's comment counts those before them.
func (e Ending) Write(w io.Writer, share float64) error {
	count := min(max(int(share*float64(len(e.chunks))), 1), len(e.chunks))
	chunks := e.chunks[len(e.chunks)-count:]
	about := "RadioTopology " + e.topology
	if count > 0 && chunks[0].earlier > 0 {
		about += fmt.Sprintf("; the first %d frames were not kept", chunks[0].earlier)
	}
	var file blocks
	file.section(about)
	file.bytes = append(file.bytes, e.declarations...)
	for _, c := range chunks {
		file.bytes = append(file.bytes, c.packets...)
	}
	_, err := w.Write(file.bytes)
	return err
}
