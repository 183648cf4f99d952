package evidence

import (
	"archive/tar"
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"

	"github.com/hoplab/hoplab/internal/engine/cluster/logtail"
)

// Log is the output of a container or a check. Its name is that of a file, as a local run would give it.
type Log struct {
	Name string
	Text []byte
}

// LogRoom is the most that is held of each of so many logs, until they are packed.
func LogRoom(count int) int {
	const forAll = 8 << 20
	return min(forAll/max(count, 1), logtail.MaxBytes)
}

// PackLogs fits them in so many bytes, by cutting the start off the longest. It gives nil if there are none.
func PackLogs(logs []Log, room int) ([]byte, error) {
	if len(logs) == 0 {
		return nil, nil
	}
	longest := 0
	for _, log := range logs {
		longest = max(longest, len(log.Text))
	}
	return Fit(room, func(w io.Writer, share float64) error {
		archive := tar.NewWriter(w)
		for _, log := range logs {
			text := logtail.End(log.Text, int(share*float64(longest)))
			if err := archive.WriteHeader(&tar.Header{Name: log.Name, Size: int64(len(text)), Mode: 0o644}); err != nil {
				return err
			}
			if _, err := archive.Write(text); err != nil {
				return err
			}
		}
		return archive.Close()
	})
}

// logName can lead to no other folder, and to no file of another kind.
var logName = regexp.MustCompile(`^[[:alnum:]][\w.-]*\.log$`)

// OpenLogs undoes PackLogs.
func OpenLogs(packed []byte) (logs []Log, err error) {
	if len(packed) == 0 {
		return nil, nil
	}
	content, err := Open(packed)
	if err != nil {
		return nil, err
	}
	archive := tar.NewReader(bytes.NewReader(content))
	for {
		header, err := archive.Next()
		if errors.Is(err, io.EOF) {
			return logs, nil
		}
		if err != nil {
			return nil, err
		}
		if !logName.MatchString(header.Name) || header.Size > int64(len(content)) {
			return nil, fmt.Errorf("%q is not a log", header.Name)
		}
		text, err := io.ReadAll(archive)
		if err != nil {
			return nil, err
		}
		logs = append(logs, Log{header.Name, text})
	}
}
