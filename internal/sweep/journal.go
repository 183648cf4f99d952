package sweep

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
)

// Journal keeps finished runs in a file, a line of JSON for each, so that a sweep can resume.
type Journal struct {
	file    *os.File
	engine  string
	results map[string]Result // by digest
}

type journalLine struct {
	Engine string `json:"engine"`
	// Expired says that none of the engine's earlier lines may be used again.
	Expired bool `json:"expired,omitempty"`
	Result
}

// OpenJournal takes from the file only the runs of the named engine, since other code may give other numbers.
func OpenJournal(path, engine string) (*Journal, error) {
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE|os.O_APPEND, 0o666)
	if err != nil {
		return nil, err
	}
	text, err := io.ReadAll(file)
	if err == nil && len(text) > 0 && !bytes.HasSuffix(text, []byte("\n")) {
		_, err = file.WriteString("\n") // the last line was cut short
	}
	if err != nil {
		return nil, errors.Join(err, file.Close())
	}
	j := &Journal{file: file, engine: engine, results: map[string]Result{}}
	for line := range bytes.Lines(text) {
		var entry journalLine
		switch err := json.Unmarshal(line, &entry); {
		case err != nil, entry.Engine != engine:
		case entry.Expired:
			clear(j.results)
		case len(entry.Sessions) > 0:
			j.results[entry.Digest] = entry.Result
		}
	}
	return j, nil
}

func (j *Journal) add(result Result) error {
	j.results[result.Digest] = result
	return json.NewEncoder(j.file).Encode(journalLine{Engine: j.engine, Result: result})
}

// Expire keeps the next sweep from using the runs so far, as it must when their results depend on more than their digests name.
func (j *Journal) Expire() error {
	return json.NewEncoder(j.file).Encode(journalLine{Engine: j.engine, Expired: true})
}

// Close closes the file.
func (j *Journal) Close() error { return j.file.Close() }

// ThisEngine names the running program by its content, which changes with any edit to a protocol.
func ThisEngine() (string, error) {
	path, err := os.Executable()
	if err != nil {
		return "", err
	}
	program, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer program.Close()
	digest := sha256.New()
	_, err = io.Copy(digest, program)
	return hex.EncodeToString(digest.Sum(nil)[:8]), err
}

// Remaining is the work that the journal lacks. Runs with equal input count once.
func (p *Plan) Remaining(journal *Journal) Work {
	work, taken := p.Work, map[string]bool{}
	work.Runs = nil
	for _, run := range p.Runs {
		if _, finished := journal.results[run.Digest]; !finished && !taken[run.Digest] {
			work.Runs, taken[run.Digest] = append(work.Runs, run), true
		}
	}
	return work
}

// Execute does the remaining runs, and writes each to the journal as it ends.
func (p *Plan) Execute(ctx context.Context, journal *Journal, execute Executor, progress func(float64)) error {
	work := p.Remaining(journal)
	if len(work.Runs) == 0 {
		return nil
	}
	if err := execute(ctx, work, journal.add, progress); err != nil {
		return err
	}
	if missing := len(p.Remaining(journal).Runs); missing > 0 {
		return fmt.Errorf("the results of %d runs did not arrive; the same command does those again", missing)
	}
	return nil
}
