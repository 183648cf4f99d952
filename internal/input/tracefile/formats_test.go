package tracefile_test

import (
	"fmt"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/hoplab/hoplab/internal/input/tracefile"
)

// describe lists each node as its id, its samples as time:x,y, and its absences as -from..until.
func describe(file *tracefile.File) string {
	var nodes []string
	for _, node := range file.Nodes {
		text := node.ID
		if len(node.Mobility.Waypoints) == 0 {
			text += fmt.Sprintf(" %g,%g", node.Mobility.Start.X, node.Mobility.Start.Y)
		}
		for _, w := range node.Mobility.Waypoints {
			text += fmt.Sprintf(" %g:%g,%g", w.At.Seconds(), w.Position.X, w.Position.Y)
		}
		for _, span := range node.Mobility.Absent {
			if text += fmt.Sprintf(" -%g..", span.From.Seconds()); span.Until < 1e6*time.Hour {
				text += fmt.Sprint(span.Until.Seconds())
			}
		}
		nodes = append(nodes, text)
	}
	if file.InDegrees {
		nodes = append(nodes, "degrees")
	}
	return strings.Join(nodes, "; ")
}

type example struct {
	name, text    string
	opts          tracefile.Options
	want, warning string
}

func steps(bodies ...string) string {
	text := "<fcd-export>"
	for i, body := range bodies {
		text += fmt.Sprintf("\n<timestep time=\"%d.00\">%s</timestep>", i, body)
	}
	return text + "\n</fcd-export>\n"
}

func car(id string, x, y, speed float64) string {
	return fmt.Sprintf(`<vehicle id=%q x="%g" y="%g" speed="%g" lane="a_0"/>`, id, x, y, speed)
}

var floatingCars = []example{
	{
		name: "vehicles come and go", text: steps(car("a", 200, 0, 0), car("a", 205, 0, 5)+car("3", 9, 9, 0), car("3", 9, 9, 0)),
		want: "3 1:9,9 2:9,9 -0..1; a 0:200,0 1:205,0 -2..",
	},
	{name: "a teleport", text: steps(car("a", 200, 0, 0), "", car("a", 900, 0, 0)), want: "a 0:200,0 2:200,0 2:900,0 -1..2"},
	{name: "a person with a vehicle's id", text: steps(car("0", 200, 0, 0) + `<person id="0" x="1" y="2"/>`), want: "0 0:200,0; person 0 0:1,2"},
	{name: "degrees by speed", text: steps(car("a", 13.4, 52.5, 0), car("a", 13.4001, 52.5, 6.8)), want: "a 0:13.4,52.5 1:13.4001,52.5; degrees"},
	{name: "metres by speed", text: steps(car("a", 13, 52, 0), car("a", 20, 52, 7)), want: "a 0:13,52 1:20,52"},
	{name: "degrees by SUMO's options", text: `<!-- <fcd-output.geo value="true"/> -->` + steps(car("a", 13.4, 52.5, 0)), want: "a 0:13.4,52.5; degrees"},
	{name: "clock times", text: `<fcd-export><timestep time="00:01:05">` + car("a", 200, 0, 0) + "</timestep></fcd-export>", want: "a 65:200,0 -0..65"},
}

const twoRows = "a 0:1100.5,2 10:3,4"

var tables = []example{
	{name: "plain", text: "time,id,x,y\n0,a,1100.5,2\n10,a,3,4\n", want: twoRows},
	{name: "any order and case", text: "Y\tNode ID\tnote\tX (m)\tTime [s]\n4\ta\t\t3\t10\n2\ta\thi\t1100.5\t0\n", want: twoRows},
	{name: "a spreadsheet's", text: "Walk of x and y;;;\n\ntime;id;x;y\n0;a;1.100,5;2\n;;;\n10;a;3;4\n", want: twoRows},
	{name: "quoted thousands", text: "time,id,x,y\n0,a,\"1,100.5\",2\n10,a,3,4\n", want: twoRows},
	{name: "spaces under a comment", text: "# time id x y\n0 a 1100.5 2\n10 a 3 4\n", want: twoRows},
	{name: "other units", text: "t_ms,id,x_km,y_km\n0,a,1.1005,0.002\n10000,a,0.003,0.004\n", want: twoRows},
	{name: "ISO times", text: "timestamp,id,x,y\n2024-05-17T23:59:55+02:00,a,1100.5,2\n2024-05-17T22:00:05Z,a,3,4\n", want: twoRows},
	{name: "seconds since 1970", text: "time,id,x,y\n1715938200,a,1100.5,2\n1715938210,a,3,4\n", want: twoRows},
	{name: "a layout", text: "a 9 0 1100.5 2\na 9 10 3 4\n", opts: tracefile.Options{Layout: "id - time x y"}, want: twoRows},
	{name: "degrees", text: "name,lat,lon\nmast,52.5,13.4\n", want: "mast 0:13.4,52.5; degrees"},
	{name: "ids as decimals", text: "time,id,x,y\n0,1.0,5,5\n0,2.0,9,9\n", want: "1 0:5,5; 2 0:9,9"},
	{name: "ids that are not whole", text: "time,id,x,y\n0,1.0,5,5\n0,1.1,9,9\n", want: "1.0 0:5,5; 1.1 0:9,9"},
	{name: "nodes come and go", text: "time,id,x,y\n0,a,0,0\n1,a,5,0\n1,b,9,9\n2,b,9,9\n", want: "a 0:0,0 1:5,0 -2..; b 1:9,9 2:9,9 -0..1"},
	{name: "SUMO's CSV", text: "timestep_time;vehicle_id;vehicle_x;vehicle_y;person_id;person_x;person_y\n0;0;200;1;;;\n0;;;;0;3;4\n", want: "0 0:200,1; person 0 0:3,4"},
	{name: "a row with no place", text: "time,id,x,y\n0,a,1100.5,2\n5,a,,\n10,a,3,4\n", want: twoRows, warning: "line 3: the row has no position"},
	{name: "a spreadsheet's error", text: "time,id,x,y\n0,a,1100.5,2\n#N/A,a,1,1\n10,a,3,4\n", want: twoRows, warning: "line 3: the row starts with #"},
	{name: "a mistyped id", text: "time,id,x,y\n0,bus,1,1\n0,Bus,9,9\n", want: "bus 0:1,1; Bus 0:9,9", warning: `"bus" and "Bus" are nearly the same`},
}

var externalMovement = []example{
	{name: "from the least", text: "100 120 -50 50 0 80\n100 p1 -50 5\n110 p1 0 5\n", want: "p1 0:0,5 10:50,5"},
	{name: "with heights", text: "0 9 0 9 0 9 0 0\n0 4 1 2\n0 2 3 4\n", want: "2 0:3,4; 4 0:1,2"},
}

func track(name string, times ...string) string {
	text := "<trk><name>" + name + "</name><trkseg>"
	for i, at := range times {
		text += fmt.Sprintf(`<trkpt lat="50" lon="1.00%d"><ele>3</ele><time>%s</time></trkpt>`, i+1, at)
	}
	return text + "</trkseg></trk>"
}

var tracks = []example{
	{
		name: "two of one name", text: "<gpx>" + track("ride", "2024-05-17T09:30:00Z", "2024-05-17T09:30:09Z") + track("ride", "2024-05-17T11:30:09+02:00") + "</gpx>",
		want: "ride 0:1.001,50 9:1.002,50; ride 1 9:1.001,50 -0..9; degrees",
	},
	{name: "SUMO's seconds", text: "<gpx>" + track("7", "3.0", "4.0") + "</gpx>", want: "7 3:1.001,50 4:1.002,50 -0..3; degrees"},
	{name: "waypoints alone", text: `<gpx><wpt lat="50" lon="8"><name>mast</name></wpt></gpx>`, want: "mast 0:8,50; degrees"},
	{name: "waypoints too", text: `<gpx><wpt lat="50" lon="8"/>` + track("", "0") + "</gpx>", want: "0 0:1.001,50; degrees", warning: "1 waypoints and 0 routes are left out"},
}

var eventLogs = []example{
	{name: "jumps", text: "0 nem:2 location gps 40,-74,3\n5 nem:2 location gps 40.01,-74,3\n", want: "2 0:-74,40 5:-74,40 5:-74,40.01; degrees"},
	{
		name: "other events", text: "0 nem:1 velocity 1,0,2\n-Inf nem:1 location gps 40,-74,3\n1 nem:1 pathloss nem:2,90\n",
		want: "1 0:-74,40; degrees", warning: `left out: "pathloss", "velocity"`,
	},
}

// exported is a vehicle as SUMO's traceExporter writes it, whose speed falls short of its places.
func exported(node, enters int) string {
	return strings.NewReplacer("N", fmt.Sprint(node), "T", fmt.Sprint(enters)).Replace(`$node_(N) set X_ 0
$node_(N) set Y_ 0
$node_(N) set Z_ 0
$ns_ at T "$node_(N) setdest 0 0 0.00"
$ns_ at T1 "$node_(N) setdest 2 0 1.00"
$ns_ at T2 "$node_(N) setdest 2 0 0.00"
`)
}

var ns2Files = []example{
	{name: "activity", text: placed + "$ns_ at 9 \"$g(0) stop\"; # SUMO-ID: bus\n$ns_ at 4 \"$g(0) start\"\n", want: "0 0,0 -0..4 -9.."},
	{name: "two families", text: "$car(0) set X_ 1\n$car(0) set Y_ 1\n$rsu(0) set X_ 9\n$rsu(0) set Y_ 9\n", want: "car(0) 1,1; rsu(0) 9,9"},
	{name: "a size for the display", text: placed + "$ns_ initial_node_pos $node_(0) 20\n", want: "0 0,0"},
	{name: "a queue in SUMO", text: exported(0, 0), want: "0 1:0,0 2:1,0"},
	{name: "SUMO with no activity", text: exported(0, 0) + exported(1, 1), want: "0 1:0,0 2:1,0; 1 1:0,0 11:0,0 12:1,0", warning: "no activity"},
}

func TestFormats(t *testing.T) {
	for format, examples := range map[string][]example{
		"floating cars": floatingCars, "table": tables, "ONE": externalMovement, "GPX": tracks, "EEL": eventLogs, "ns-2": ns2Files,
		"times": times, "exports": exports, "doubts": doubts,
	} {
		for _, c := range examples {
			t.Run(format+"/"+c.name, func(t *testing.T) {
				file, err := tracefile.Parse([]byte(c.text), c.opts)
				if err != nil {
					t.Fatal(err)
				}
				if got := describe(file); got != c.want {
					t.Errorf("got  %s\nwant %s", got, c.want)
				}
				if got := strings.Join(file.Warnings, "\n"); !strings.Contains(got, c.warning) || c.warning == "" && got != "" {
					t.Errorf("warnings %q, want %q", got, c.warning)
				}
				windows := strings.ReplaceAll(c.text, "\n", "\r\n")
				for _, saved := range []string{gzipped(c.text), "\ufeff" + windows, "\xff\xfe" + strings.Join(strings.Split(windows, ""), "\x00") + "\x00"} {
					if again, err := tracefile.Parse([]byte(saved), c.opts); err != nil || !reflect.DeepEqual(again, file) {
						t.Errorf("saved as %.20q: got %+v, %v", saved, again, err)
					}
				}
			})
		}
	}
}

func TestWhatIsAmbiguousOrBrokenIsRefused(t *testing.T) {
	for _, c := range [][2]string{
		{"0 0 100 200\n0 1 300 200\n10 0 110 200\n", "could be `time id x y` or `id time x y`"},
		{"10 20 0\n30 20 0\n", "`x y z` or `BonnMotion`: name the columns"},
		{"time,id,x,y\n0,a,13.40,52.5\n9,a,13.41,52.5\n", "metres or degrees"},
		{"time,id,x,y\n0,a,\"1,234\",2\n", "line 2: x \"1,234\" could have a decimal comma"},
		{"time,id,x,y\n01/02/2024 10:00,a,1,2\n02/02/2024 10:00,a,1,2\n", "could start with the day or the month"},
		{"time,id,x,y\n0,a,1,2\n2024-05-17T09:30:00Z,a,1,2\n", "line 3: the time is not of the same kind"},
		{"time,x,y\n0,1,2\n0,300,4\n", "no column is named id"},
		{"time,id,x,y\n0,a,1,5,2\n", "line 2: 5 values under 4 headings"},
		{"id,lat,lon\na,95,0\n", "not within ±90"},
		{"0 1 1\n0 900000000 1\n", "line 2: x 900000000 is past the limit of 10,000 km"},
		{"0 nem:1 pathloss nem:2,90\n", "gives no places"},
		{"$ns_ at 1 \"$g(0) start\"\n", "only activity"},
		{placed + "$ns_ at 1 \"$g(5) start\"\n", "activity for node 5"},
		{`<gpx><trk><trkseg><trkpt lat="1" lon="2"/></trkseg></trk></gpx>`, "has no <time>"},
		{steps(car("a", 1, 1, 0))[:60], "cut short"},
		{`<!DOCTYPE a [<!ENTITY e SYSTEM "other.xml">]>` + steps("&e;"), "only XML's own entities"},
		{"<gpx>" + strings.Repeat("<a>", 200), "nested past the limit"},
		{placed + "$ns_ duplex-link $n0 $n1 10Mb 1ms DropTail\n", "line 3: `$ns_ duplex-link $n0 $n1 10Mb 1ms DropTail` is not movement"},
		{"time,east,north\n0,1,2\n", `"east", "north" is known as a place`},
		{"<routes/>", "<routes> is not a known format: the formats are ns-2"},
		{"dear reader\n", "the formats are ns-2"},
		{"graph [\n]", "hoplab import"},
		{"PK\x03\x04", "save the sheet as CSV"},
	} {
		if _, err := tracefile.Parse([]byte(c[0]), tracefile.Options{}); err == nil || !strings.Contains(err.Error(), c[1]) {
			t.Errorf("%.80q: got %v, want %q", c[0], err, c[1])
		}
	}
}

func fuzzFrom(f *testing.F, examples []example) {
	for _, c := range examples {
		f.Add([]byte(c.text), false)
	}
	fuzz(f)
}

func FuzzFloatingCars(f *testing.F)     { fuzzFrom(f, floatingCars) }
func FuzzTable(f *testing.F)            { fuzzFrom(f, tables) }
func FuzzExternalMovement(f *testing.F) { fuzzFrom(f, externalMovement) }
func FuzzGPX(f *testing.F)              { fuzzFrom(f, tracks) }
func FuzzEEL(f *testing.F)              { fuzzFrom(f, eventLogs) }
func FuzzActivity(f *testing.F)         { fuzzFrom(f, ns2Files) }
