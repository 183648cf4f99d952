package steer

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
)

const (
	// longestLine is also the most that is put in force at once, so that a long file does not hold the lab up.
	longestLine = 4096
	// lastReply ends the replies to a stream that was read to its end.
	lastReply = "done"
)

// ErrNotStarted refuses an order that the start of the run would undo.
var ErrNotStarted = errors.New("the run has yet to start")

// Lab has a lab's goroutine call a function, and waits. The function gets the way to put an order in force.
// The error says that the lab has gone, and the function was not called.
type Lab func(func(carryOut func(Order) error)) error

// line is one that is neither blank nor a comment.
type line struct {
	number  int
	order   Order
	refusal error
}

// Follow carries out each line as it arrives. For one that is refused, it writes the line's number and the cause, and goes on.
// A last line with no end may have been cut short, and is left out: see Ended.
func Follow(in io.Reader, refusals io.Writer, lab Lab) error {
	r := reader{in: bufio.NewReaderSize(in, longestLine)}
	for {
		batch, end := r.batch()
		err := carryOutAll(batch, refusals, lab)
		if err != nil {
			return err
		}
		if errors.Is(end, io.EOF) {
			return nil
		}
		if end != nil {
			return end
		}
	}
}

// Ended is a text whose last line is whole, even if it has no end.
func Ended(text io.Reader) io.Reader { return io.MultiReader(text, strings.NewReader("\n")) }

func carryOutAll(batch []line, refusals io.Writer, lab Lab) error {
	if len(batch) == 0 {
		return nil
	}
	err := lab(func(carryOut func(Order) error) {
		for i := range batch {
			if batch[i].refusal == nil {
				batch[i].refusal = carryOut(batch[i].order)
			}
		}
	})
	for _, l := range batch {
		if err == nil && l.refusal != nil {
			_, err = fmt.Fprintf(refusals, "line %d: %v\n", l.number, l.refusal)
		}
	}
	return err
}

type reader struct {
	in    *bufio.Reader
	lines int
}

// batch waits for one line, and adds those that have come with it.
func (r *reader) batch() (batch []line, err error) {
	for more := true; more; more = r.hasWholeLine() {
		text, err := r.in.ReadSlice('\n')
		tooLong := errors.Is(err, bufio.ErrBufferFull)
		for errors.Is(err, bufio.ErrBufferFull) {
			_, err = r.in.ReadSlice('\n')
		}
		if err != nil {
			return batch, err
		}
		r.lines++
		l := line{number: r.lines}
		words, _, _ := strings.Cut(strings.TrimPrefix(string(text), "\ufeff"), "#")
		switch {
		case tooLong:
			l.refusal = fmt.Errorf("it is past the limit of %d bytes", longestLine)
		case strings.TrimSpace(words) == "":
			continue
		default:
			l.order, l.refusal = Parse(words)
		}
		batch = append(batch, l)
	}
	return batch, nil
}

func (r *reader) hasWholeLine() bool {
	waiting, _ := r.in.Peek(r.in.Buffered()) // It cannot fail.
	return bytes.IndexByte(waiting, '\n') >= 0
}

// Serve is the lab's end of a stream from `hoplab steer`. The other end learns of a failure by the lack of the last reply.
func Serve(in io.Reader, out io.Writer, lab Lab) {
	if Follow(in, out, lab) == nil {
		fmt.Fprintln(out, lastReply)
	}
}

// ReadReplies passes on each refusal that Serve writes. whole says that the lab took every line.
func ReadReplies(replies io.Reader, refused func(string)) (whole bool) {
	for lines := bufio.NewScanner(replies); lines.Scan(); {
		if lines.Text() == lastReply {
			return true
		}
		refused(lines.Text())
	}
	return false
}
