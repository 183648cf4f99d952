package tracefile_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hoplab/hoplab/internal/input/tracefile"
	"github.com/hoplab/hoplab/internal/world/scenario"
)

func TestTrafficIsReadInItsUsualForms(t *testing.T) {
	want := []scenario.Message{{At: 0, Bytes: 12000}, {At: 40 * time.Millisecond, Bytes: 500}}
	for text, warning := range map[string]string{
		"time,size\n0,12000\n0.02,0\n0.04,500\n":                                                     "",
		"My clip\nFrame;Type;Time (ms);Size (bits)\n2;P;40;4000\n1;I;0;96000\n":                      "",
		"Zeit;Bytes\n0,000;12.000\n0,040;500\n":                                                      "",
		"pts_time,pkt_size,flags\n0.000000,12000,K_\n0.040000,500,__\n":                              "",
		"frame (25fps)\tsize_kB\n0\t12\n1\t0.5\n":                                                    "",
		"frame.time_epoch,frame.time_delta,udp.length\n1715938200,0,12000\n1715938200.04,0.04,500\n": "",
		"timestamp,frameSize\n23:59:59.98,12000\n00:00:00.02,500\n":                                  "",
		"0 12000\n0.04 500\n":                      "no header",
		"0.000000,12000,\n0.040000,500\n":          "no header",
		"time,size\n0,12000\n0.02,N/A\n0.04,500\n": "line 3: the row has no size",
	} {
		got, err := tracefile.ReadTraffic(strings.NewReader(text))
		if err != nil {
			t.Errorf("%q: %v", text, err)
			continue
		}
		warned := strings.Join(got.Warnings, "\n")
		if !slices.Equal(got.Messages, want) || !strings.Contains(warned, warning) || (warned == "") != (warning == "") {
			t.Errorf("%q: got %+v", text, got)
		}
	}
}

func TestTrafficThatIsUnclearIsRefused(t *testing.T) {
	for text, want := range map[string]string{
		"":                                  "no header with a time and a size",
		"1,0.0,900\n2,0.04,500\n":           "no header with a time and a size",
		"delta time,size\n0.04,500\n":       "no header with a time and a size",
		"frame,size\n0,500\n":               `"frame" is in a unit that is not known`,
		"time,size (kb)\n0,5\n":             `"size (kb)" is in a unit that is not known`,
		"pts_time,dts_time,size\n0,0,500\n": "mean the same",
		"time,size\n0,1.200\n1,900\n":       "line 2: size \"1.200\" could have a decimal mark",
		"time,size\n0.5,1.25\n":             "not a whole number of bytes",
		"time,size\n0,5\n1,-5\n":            "line 3: size -5 is not from 0",
		"time,size\n-1,5\n":                 "time -1 is not from 0",
		"time,size\n0,5\n,5\n":              "line 3: time",
		"time,size\n0,5,7\n":                "3 values under 2 headings",
		"time,size\n0,0\n":                  "nothing would be sent",
	} {
		if _, err := tracefile.ReadTraffic(strings.NewReader(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}
