package capture

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"
)

// maxBlockBytes is room for the names of a full topology.
const maxBlockBytes = 64 << 20

// ErrBroken is a stream that ended before its bound.
var ErrBroken = errors.New("the stream from the medium broke")

// Request asks a medium for a capture. The zero value is all of the topology, without end.
type Request struct {
	Terminal string
	// Count and Duration end the capture, whichever comes first. 0 is no bound.
	Count    uint64
	Duration time.Duration
}

func (r Request) query() url.Values {
	return url.Values{"terminal": {r.Terminal}, "count": {strconv.FormatUint(r.Count, 10)}, "duration": {r.Duration.String()}}
}

func parseRequest(query url.Values) (r Request, err error) {
	r.Terminal = query.Get("terminal")
	if query.Has("count") {
		if r.Count, err = strconv.ParseUint(query.Get("count"), 10, 64); err != nil {
			return r, fmt.Errorf("count: %w", err)
		}
	}
	if query.Has("duration") {
		if r.Duration, err = time.ParseDuration(query.Get("duration")); err != nil || r.Duration < 0 {
			return r, fmt.Errorf("duration: %q is not a length of time", query.Get("duration"))
		}
	}
	return r, nil
}

// Open starts a capture at the medium at baseURL. The stream is for Copy, and ends with ctx.
func Open(ctx context.Context, transport http.RoundTripper, baseURL string, r Request) (io.ReadCloser, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, baseURL+StreamPath+"?"+r.query().Encode(), nil)
	if err != nil {
		return nil, err
	}
	response, err := transport.RoundTrip(request)
	if err != nil {
		return nil, err
	}
	if response.StatusCode != http.StatusOK {
		defer response.Body.Close()
		text, _ := io.ReadAll(io.LimitReader(response.Body, 500)) // The status says enough without it.
		return nil, fmt.Errorf("the medium refused the capture: %s (%s)", strings.TrimSpace(string(text)), response.Status)
	}
	return response.Body, nil
}

// Copy passes on whole blocks as they come, so out holds a sound capture however the stream ends.
// It calls dropped with the total each time that the medium owns up to more drops.
func Copy(out io.Writer, stream io.Reader, dropped func(total uint64)) (sum Summary, err error) {
	in, buffered := bufio.NewReaderSize(stream, flushBytes), bufio.NewWriterSize(out, flushBytes)
	var block []byte
	for {
		if block, err = readBlock(in, block); errors.Is(err, io.EOF) {
			return sum, buffered.Flush()
		} else if err != nil {
			return sum, cmp.Or(buffered.Flush(), fmt.Errorf("%w: %w", ErrBroken, err))
		}
		switch kind := order.Uint32(block); {
		case kind == blockPacket:
			sum.Frames++
		case kind == blockStatistics && len(block) >= osDropAt+8:
			sum.Dropped = order.Uint64(block[osDropAt:])
			dropped(sum.Dropped)
		}
		if _, err = buffered.Write(block); err == nil && !holdsBlock(in) {
			err = buffered.Flush()
		}
		if err != nil {
			return sum, err
		}
	}
}

// holdsBlock reports whether the next block can be read without waiting.
func holdsBlock(in *bufio.Reader) bool {
	head, _ := in.Peek(min(8, in.Buffered()))
	return len(head) == 8 && uint64(order.Uint32(head[4:])) <= uint64(in.Buffered())
}

// readBlock reuses buf. It gives io.EOF only between blocks.
func readBlock(in io.Reader, buf []byte) ([]byte, error) {
	buf = slices.Grow(buf[:0], blockOverhead)[:8]
	if _, err := io.ReadFull(in, buf); err != nil {
		return nil, err
	}
	length := order.Uint32(buf[4:])
	if length < blockOverhead || length > maxBlockBytes {
		return nil, errors.New("it is not pcapng")
	}
	buf = slices.Grow(buf, int(length)-8)[:length]
	_, err := io.ReadFull(in, buf[8:])
	if errors.Is(err, io.EOF) {
		err = io.ErrUnexpectedEOF
	}
	return buf, err
}
