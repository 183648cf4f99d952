package hosts

import "testing"

func TestATerminalsNameLosesItsPodAddress(t *testing.T) {
	got := string(File("127.0.0.1\tlocalhost\n10.244.0.7\tb\n192.0.2.1 a archive", []Entry{{"a", 1}, {"b", 258}}))
	want := "127.0.0.1 localhost\n192.0.2.1 archive\n10.77.0.1 a\nfd68:6c00::1 a\n10.77.1.2 b\nfd68:6c00::102 b\n"
	if got != want {
		t.Errorf("got\n%s", got)
	}
}
