package evidence

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/hoplab/hoplab/internal/engine/cluster/logtail"
)

func TestLogsThatDoNotFitLoseOnlyTheStartOfTheLongest(t *testing.T) {
	const room = 64 << 10
	random := rand.NewChaCha8([32]byte{})
	logs := []Log{{"quiet.app.log", []byte("one line\n")}}
	for i := range 20 {
		noisy := logtail.Writer{Most: 50_000}
		for range 30 {
			noise := make([]byte, 5000)
			_, _ = random.Read(noise)
			_, _ = noisy.Write(noise)
		}
		_, _ = noisy.Write([]byte("the end"))
		logs = append(logs, Log{fmt.Sprintf("noisy-%d.app.log", i), noisy.Bytes()})
	}
	packed, err := PackLogs(logs, room)
	if err != nil || len(packed) > room || len(packed) < room/2 {
		t.Fatalf("%d bytes: %v", len(packed), err)
	}
	opened, err := OpenLogs(packed)
	if err != nil || len(opened) != len(logs) || string(opened[0].Text) != "one line\n" {
		t.Fatalf("%d logs: %v", len(opened), err)
	}
	for i, log := range opened[1:] {
		end, noticed := bytes.CutPrefix(log.Text, []byte(logtail.Notice))
		if !noticed || len(end) < 1000 || !bytes.HasSuffix(logs[i+1].Text, end) {
			t.Errorf("%s has %d bytes, and starts %.50q", log.Name, len(log.Text), log.Text)
		}
	}
}

func TestOnlyLogsAreOpened(t *testing.T) {
	for _, name := range []string{"../a.log", "/a.log", `a\b.log`, "a/b.log", ".a.log", "Makefile"} {
		packed, err := PackLogs([]Log{{Name: name}}, MaxBytes)
		if err != nil {
			t.Fatal(err)
		}
		if _, err := OpenLogs(packed); err == nil || !strings.Contains(err.Error(), "is not a log") {
			t.Errorf("%s: %v", name, err)
		}
	}
}
