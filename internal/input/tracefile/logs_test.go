package tracefile_test

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/hoplab/hoplab/internal/input/globe"
	"github.com/hoplab/hoplab/internal/input/tracefile"
)

func rows(lines ...string) string { return strings.Join(lines, "\n") + "\n" }

func layout(text string) tracefile.Options { return tracefile.Options{Layout: text} }

const (
	halfMinute = "a 0:0,0 30:300,0"
	flight     = "0 0:8,47 2:8,47.0002; degrees"
	twoVans    = "a 0:0,0 30:300,0; b 1:0,900 31:300,900 -0..1"
)

// timed is a node that goes 300 m between two times.
func timed(heading, first, second string) string {
	return rows(heading+",id,x,y", first+",a,0,0", second+",a,300,0")
}

var times = []example{
	{name: "msec", text: timed("Time [msec]", "0", "30000"), want: halfMinute},
	{name: "millis alone", text: timed("millis", "0", "30000"), want: halfMinute},
	{name: "mins", text: timed("time_mins", "0", "0.5"), want: halfMinute},
	{name: "hr", text: timed("t (hr)", "0", "0.01"), want: "a 0:0,0 36:300,0"},
	{name: "a unit with a remark", text: timed("time (ms since start)", "0", "30000"), want: halfMinute},
	{name: "a layout keeps the unit", text: timed("clock(ms)", "0", "30000"), opts: layout("time id x y"), want: halfMinute},
	{name: "a layout overrules it", text: timed("time(ms)", "0", "30"), opts: layout("time(s) id x y"), want: halfMinute},
	{name: "a frame rate", text: timed("frame", "0", "750"), opts: layout("time(25fps)=frame"), want: halfMinute},
	{name: "midnight", text: timed("time", "23:59:45", "00:00:15"), want: halfMinute},
	{name: "midnight, newest first", text: rows("time,id,x,y", "00:00:15,a,300,0", "23:59:45,a,0,0"), want: halfMinute},
	{name: "a long day", text: timed("time", "08:00", "21:00"), want: "a 0:0,0 46800:300,0"},
	{
		name: "two whole days' nodes", text: rows("time,id,x,y", "00:00,a,0,0", "12:00,a,0,0", "23:00,a,0,0", "00:00,b,9,0", "12:00,b,9,0", "23:00,b,9,0"),
		want: "a 0:0,0 43200:0,0 82800:0,0; b 0:9,0 43200:9,0 82800:9,0",
	},
	{name: "packed", text: timed("timestamp", "20240517093045", "20240517093115"), want: halfMinute},
	{name: "a date and minutes", text: timed("date,time", "2024-05-17,09:30", "2024-05-18,09:31"), want: "a 0:0,0 86460:300,0"},
	{name: "a date and AM", text: timed("date,time", "5/17/2024,11:59:45 PM", "5/18/2024,12:00:15 AM"), want: halfMinute},
	{name: "a packed date and a clock", text: timed("date,time", "20240531,23:59:45", "20240601,00:00:15"), want: halfMinute},
	{name: "day first", text: timed("time", "31/03/2025 23:59:45", "01/04/2025 00:00:15"), want: halfMinute},
	{name: "day first, shown late", text: timed("time", "12/03/2025 23:59:45", "13/03/2025 00:00:15"), want: halfMinute},
	{name: "one unclear date", text: timed("time", "01/02/2025 10:00:00", "01/02/2025 10:00:30"), want: halfMinute},
	{name: "minutes and seconds", text: timed("time (mm:ss)", "59:45", "60:15"), want: "a 3585:0,0 3615:300,0 -0..3585"},
	{name: "a format in the heading", text: timed("time (yyyy-mm-dd hh:mm:ss)", "2024-05-17 09:00:00", "2024-05-17 09:00:30"), want: halfMinute},
	{name: "a zone's name", text: timed("time (PST)", "2024-05-17 09:00:00", "2024-05-17 09:00:30"), want: halfMinute, warning: `"PST" in the heading`},
	{name: "a column of zones", text: timed("time,tz", "09:00:00,CET", "09:00:30,UTC"), want: halfMinute, warning: `"tz" is not used, so all times`},
	{name: "the year first", text: timed("time", "24/05/31 23:59:45", "24/06/01 00:00:15"), opts: layout("time(ymd)=time"), want: halfMinute},
	{name: "parts of a second", text: rows("sec,nanosec,x,y", "0,0,0,0", "0,500000000,5,0", "1,0,10,0"), want: "0 0:0,0 0.5:5,0 1:10,0"},
	{name: "ms that are no part of the time", text: timed("time,ms", "0,20", "30,45"), want: halfMinute},
	{
		name: "a clock that starts again", text: rows("time,x,y", "0,0,0", "50,50,0", "100,100,0", "10,150,0", "60,200,0", "110,250,0"),
		want: "0 0:0,0 10:150,0 50:50,0 60:200,0 100:100,0 110:250,0", warning: "goes back while their track goes on",
	},
	{
		name: "two pieces in the wrong order", text: rows("time,x,y", "30,150,0", "40,200,0", "50,250,0", "0,0,0", "10,50,0", "20,100,0"),
		want: "0 0:0,0 10:50,0 20:100,0 30:150,0 40:200,0 50:250,0",
	},
	{name: "a stopwatch or a clock", text: timed("time", "00:00", "00:30"), want: "a 0:0,0 1800:300,0", warning: "time(mm:ss)"},
	{name: "a clock, confirmed", text: timed("time", "00:00", "00:30"), opts: layout("time(hh:mm)=time"), want: "a 0:0,0 1800:300,0"},
	{
		name: "a spreadsheet's days at rest", text: rows("time,id,x,y", "45400.25,a,0,0", "45400.5,a,1,0"),
		want: "a 45400.25:0,0 45400.5:1,0 -0..45400.25", warning: "time(excel)",
	},
	{name: "a day of the week", text: timed("day,time", "Mon,09:00:00", "Mon,09:00:30"), want: halfMinute},
	{name: "a list of places with a stray time", text: rows("id,x,y,time_zone", "a,0,0,CET", "b,90,0,CET"), want: "a 0:0,0; b 0:90,0"},
}

var exports = []example{
	{
		name: "Airdata", want: "0 0:8,47 0.5:8,47.0001 1:8,47.0002; degrees", warning: "line 2: the row's place",
		text: rows("time(millisecond),datetime(utc),latitude,longitude,height_above_takeoff(feet),speed(mph), xSpeed(mph),flycState,message",
			"0,,0,0,0,0,0,Ready,", "100,2025-04-01 09:00:00,47,8,0,0,0,Takeoff,", `600,2025-04-01 09:00:00,47.0001,8,9,0,0,GPS,"Wind, strong"`, "1100,2025-04-01 09:00:01,47.0002,8,9,0,0,GPS,"),
	},
	{
		name: "Litchi", want: flight,
		text: rows("latitude,longitude,altitude(m),time(millisecond),datetime(utc),datetime(local),home_latitude,home_longitude,timestamp",
			"47,8,0,0,2025-04-01 09:00:00.000,2025-04-01 11:00:00.000,47,8,1743498000000", "47.0002,8,5,2000,2025-04-01 09:00:02.000,2025-04-01 11:00:02.000,47,8,1743498002000"),
	},
	{
		name: "DJI", want: flight,
		text: rows("sep=,", "CUSTOM.date [local],CUSTOM.updateTime [local],OSD.flyTime,OSD.flyTime [s],OSD.latitude,OSD.longitude,HOME.latitude,HOME.longitude,APPGPS.latitude,APPGPS.longitude",
			"4/1/2025,9:00:00.10 AM,0m 0.0s,0,47,8,47,8,47.1,8", "4/1/2025,9:00:02.10 AM,0m 0.0s,0,47.0002,8,47,8,47.2,8"),
	},
	{
		name: "repeated times", text: rows("CUSTOM.updateTime,OSD.latitude,OSD.longitude", "2025/04/01 09:00:00.1,47,8", "2025/04/01 09:00:00.1,47.00001,8", "2025/04/01 09:00:00.2,47.00002,8"),
		want: "0 0:8,47 0:8,47.00001 0.1:8,47.00002; degrees",
	},
	{name: "ArduPilot's table", text: rows("TimeUS,Status,Lat,Lng", "0,3,47,8", "2000000,3,47.0002,8"), want: flight},
	{
		name: "ArduPilot's log", want: flight,
		text: rows("FMT, 128, 89, FMT, BBnNZ, Type,Length,Name,Format,Columns", "FMT, 130, 50, GPS, QBLLf, TimeUS,Status,Lat,Lng,Alt",
			"GPS, 0, 3, 47, 8, 400", "ATT, 100, 1, 2, 3, 4, 5, 6", "GPS, 2000000, 3, 47.0002, 8, 401"),
	},
	{
		name: "PX4", want: "0 200:8,47 202:8,47.0002 -0..200; degrees",
		text: rows("timestamp,time_utc_usec,lat,lon,alt,fix_type", "200000000,0,470000000,80000000,400000,3", "202000000,0,470002000,80000000,401000,3"),
	},
	{
		name: "MarineCadastre", want: "367000001 0:-70,41 60:-70,41.001; degrees",
		text: rows("MMSI,BaseDateTime,LAT,LON,SOG,VesselName,CallSign", "367000001,2024-01-01T00:01:03,41.001,-70,3,TERN,WX1", "367000001,2024-01-01T00:00:03,41,-70,3,TERN,WX1"),
	},
	{
		name: "Danish AIS", want: "219000001 0:10,56 10:10,56.001; degrees", warning: "line 3: the row's place",
		text: rows("# Timestamp,Type of mobile,MMSI,Latitude,Longitude,Name,ETA", "05/06/2024 00:00:00,Class A,219000001,56,10,,",
			"05/06/2024 00:00:01,Class B,219000002,91,0,,", "05/06/2024 00:00:10,Class A,219000001,56.001,10,TERN,07/06/2024 10:00:00"),
	},
	{
		name: "SIRI's buses", want: "B1 0:-74,40 60:-74,40.001; B2 0:-74.01,40 60:-74.01,40.001; degrees",
		text: rows("RecordedAtTime,OriginLat,OriginLong,VehicleRef,VehicleLocation.Latitude,VehicleLocation.Longitude,ExpectedArrivalTime",
			"2025-04-01 09:00:00,40.5,-74.5,B1,40,-74,NA", "2025-04-01 09:00:00,40.6,-74.6,B2,40,-74.01,NA",
			"2025-04-01 09:01:00,40.5,-74.5,B1,40.001,-74,NA", "2025-04-01 09:01:00,40.6,-74.6,B2,40.001,-74.01,NA"),
	},
	{
		name: "GTFS's buses", want: "7 0:8,47 2:8,47.0002; 8 0:8.01,47; degrees", warning: `"id" differs in every row`,
		text: rows("id,vehicle.trip.route_id,vehicle.vehicle.id,vehicle.position.latitude,vehicle.position.longitude,vehicle.timestamp",
			"e1,5,7,47,8,1743498000", "e2,5,8,47,8.01,1743498000", "e3,5,7,47.0002,8,1743498002"),
	},
	{
		name: "T-Drive", text: rows("3,2008-02-02 15:00:00,116.500,39.900", "3,2008-02-02 15:10:00,116.510,39.900"),
		want: "3 0:116.5,39.9 600:116.51,39.9; degrees", warning: `layout: "id time lon lat"`,
	},
	{
		name: "San Francisco's cabs", text: rows("37.701 -122.400 1 1213000060", "37.700 -122.400 0 1213000000"),
		want: "0 0:-122.4,37.7 60:-122.4,37.701; degrees", warning: `layout: "lat lon - time"`,
	},
	{name: "a GIS's points", text: rows("time;geometry", "0;POINT (8 47)", "2;POINT (8 47.0002)"), want: flight},
}

func vans(heading string) string {
	return rows("time,"+heading+",x,y", "0,a,0,0", "30,a,300,0", "1,b,0,900", "31,b,300,900")
}

// samplesAt is a node that rests, with a sample at each time.
func samplesAt(times ...int) (text, described string) {
	text, described = "time,x,y\n", "0"
	for _, at := range times {
		text += fmt.Sprintf("%d,5,5\n", at)
		described += fmt.Sprintf(" %d:5,5", at)
	}
	return text, described
}

var doubts = func() []example {
	gap, gapWant := samplesAt(0, 10, 20, 180, 190, 200)
	hiccup, hiccupWant := samplesAt(0, 10, 20, 40, 50, 60)
	waypoints, waypointsWant := samplesAt(0, 5, 100, 101, 400)
	return []example{
		{name: "bus", text: vans("bus"), want: twoVans},
		{name: "mac", text: vans("mac"), want: twoVans},
		{name: "callsign", text: vans("callsign"), want: twoVans},
		{name: "trip_id", text: vans("trip_id"), want: twoVans, warning: `"trip_id" tells the nodes apart`},
		{name: "any heading", text: vans("Wagen"), want: twoVans, warning: `"Wagen" tells the nodes apart`},
		{name: "one callsign", text: rows("time,callsign,x,y", "0,K1,0,0", "30,K1,300,0"), want: "0 0:0,0 30:300,0"},
		{
			name: "one bus on two trips", text: rows("time,trip_id,x,y", "0,1,0,0", "9,1,90,0", "18,2,180,0", "27,2,270,0"),
			want: "0 0:0,0 9:90,0 18:180,0 27:270,0", warning: `"trip_id" is not used`,
		},
		{name: "numbered rows", text: rows("id,trajectory_id,t,x,y", "1,7,0,0,0", "2,7,30,300,0"), want: "7 0:0,0 30:300,0", warning: `"id" differs in every row`},
		{name: "a fast car under a coarse clock", text: rows("time,x,y", "0,0,0", "0,20,0", "1,40,0", "1,60,0"), want: "0 0:0,0 0:20,0 1:40,0 1:60,0"},
		{
			name: "a convoy", text: rows("time,unit,x,y", "0,1,0,0", "0,2,20,0", "30,1,300,0", "30,2,320,0"),
			want: "1 0:0,0 30:300,0; 2 0:20,0 30:320,0", warning: `"unit" tells the nodes apart`,
		},
		{name: "a gap", text: gap, want: gapWant + " -30..180", warning: "alwaysPresent"},
		{name: "one missed sample", text: hiccup, want: hiccupWant},
		{name: "waypoints at odd times", text: waypoints, want: waypointsWant},
		{name: "no fix yet", text: rows("time,lat,lon", "0,0,0", "2,47,8"), want: "0 2:8,47 -0..2; degrees", warning: "no fix"},
		{name: "a scene about 0, 0", text: rows("time,lat,lon", "0,0,0", "9,0.001,0"), want: "0 0:0,0 9:0,0.001; degrees"},
		{name: "a false fix", text: rows("time,lat,lon", "0,47,8", "1,12,8", "2,47.0002,8"), want: flight, warning: "false fix"},
		{
			name: "no fix in GPX", want: flight, warning: "no fix",
			text: `<gpx><trk><trkseg><trkpt lat="47" lon="8"><time>0</time></trkpt><trkpt lat="0" lon="0"><time>1</time></trkpt><trkpt lat="47.0002" lon="8"><time>2</time></trkpt></trkseg></trk></gpx>`,
		},
		{name: "too fast in any format", text: "0 0 0 1 9000 0\n", want: "0 0:0,0 1:9000,0", warning: "9000 m/s"},
		{name: "hemispheres in columns", text: rows("time,lat,N/S,lon,E/W", "0,47,S,0.001,W", "30,47,S,0.001,E"), want: "0 0:-0.001,-47 30:0.001,-47; degrees"},
		{name: "hemispheres in headings", text: rows("id,Latitude (S),Longitude (W)", "a,47.5,8.5"), want: "a 0:-8.5,-47.5; degrees"},
		{name: "a placeholder", text: rows("time,id,x,y", "0,a,0,0", "9,a,-999,-999", "30,a,300,0"), want: halfMinute, warning: "no fix"},
		{name: "a rounded id", text: rows("id,x,y", "3.52E+14,0,0"), want: "3.52E+14 0:0,0", warning: "has been rounded"},
		{name: "hemispheres in cells", text: rows("id,lat,lon", "a,47.5S,8.5 E"), want: "a 0:8.5,-47.5; degrees"},
		{name: "W for walking", text: rows("id,lat,lon,mode", "a,47,8,W"), want: "a 0:8,47; degrees"},
		{name: "points between thousands", text: rows("id;x;y", "a;950;0", "b;1.050;0"), want: "a 0:950,0; b 0:1.05,0", warning: "950 and 1.050"},
		{name: "a plateau", text: rows("id,x,y,alt", "a,0,0,3000", "b,90,0,3004"), want: "a 0:0,0; b 0:90,0"},
	}
}()

func TestTheSummarySaysWhatWasUnderstood(t *testing.T) {
	for text, want := range map[string]string{
		rows("t (µs),bus,x_km,y_km,load", "0,a,0,0,1", "30000000,a,0.3,0.4,1", "0,b,0,0,1"): `a table (time from "t (µs)" in µs; id from "bus"; ` +
			`place from "x_km" and "y_km" in km; not used: "load"): 2 nodes, from 0s to 30s, 300 m by 400 m, at up to 16.7 m/s`,
		timed("time", "1743498000000", "1743498030000"): `a table (time from "time" in ms since 1970; id from "id"; place from "x" and "y" in m): ` +
			`1 node, 30s from 2025-04-01 09:00:00 UTC, 300 m by 0 m, at up to 10 m/s`,
		placed + at(2, "setdest 30 40 5"): "ns-2 in metres: 1 node, from 0s to 12s, 30 m by 40 m, at up to 5 m/s",
	} {
		file, err := tracefile.Parse([]byte(text), tracefile.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if file.Summary != want {
			t.Errorf("got  %s\nwant %s", file.Summary, want)
		}
	}
}

var advisedLayout = regexp.MustCompile(`layout: "([^"]*)"`)

// Each file is refused or gets a warning, whose first advice must give the right result with nothing more to say.
func TestFollowingTheAdviceGivesTheRightResult(t *testing.T) {
	for _, c := range []example{
		{name: "an unknown unit", text: timed("time (frames)", "0", "750"), want: halfMinute},
		{name: "an unknown suffix", text: timed("time_ticks", "0", "750"), want: halfMinute},
		{name: "an unknown unit under a layout", text: timed("time (frames)", "0", "750"), opts: layout("time id x y"), want: halfMinute},
		{name: "milliseconds that do not say so", text: timed("time", "0", "30000"), want: halfMinute},
		{name: "a spreadsheet's days", text: timed("datetime", "45363.5", "45363.500347222"), want: halfMinute},
		{name: "minutes that do not say so", text: timed("time", "0", "0.5"), want: halfMinute},
		{name: "DatCon's clock", text: timed("GPS:Date,GPS:Time", "20250401,95945", "20250401,100015"), want: halfMinute},
		{name: "clocks that disagree", text: timed("time,datetime", "0,2025-04-01 09:00:00", "30000,2025-04-01 09:00:30"), want: halfMinute},
		{name: "unclear dates", text: timed("Fix time", "01/02/2025 23:59:45", "02/02/2025 00:00:15"), want: halfMinute},
		{name: "packed clocks", text: timed("date,time", "2025-04-01,095945", "2025-04-01,100015"), want: halfMinute},
		{name: "ids that disagree", text: rows("time,car_id,user_id,x,y", "0,a,1,0,0", "30,a,2,300,0"), want: halfMinute},
		{name: "a node for each row", text: rows("id,time,x,y", "1,0,0,0", "2,10,100,0", "3,20,200,0"), want: "0 0:0,0 10:100,0 20:200,0"},
		{name: "a bearing named track", text: rows("time,track,icao24,x,y", "0,90,a,0,0", "30,91,a,300,0", "1,92,b,0,900", "31,93,b,300,900"), want: twoVans},
		{name: "an unknown time", text: rows("Dauer,x,y", "0,0,0", "10,100,0", "20,200,0"), want: "0 0:0,0 10:100,0 20:200,0"},
		{name: "an unknown id", text: vans("Wagen Nr."), want: twoVans},
		{name: "an id that a layout skips", text: vans("bus"), opts: layout("time - x y"), want: twoVans},
		{name: "scaled degrees", text: rows("time,lat,lon", "0,470000000,80000000", "2,470002000,80000000"), want: flight},
		{name: "points in metres", text: rows("id,geometry", "a,POINT (4650.5 5250.5)"), want: "a 0:4650.5,5250.5"},
		{name: "a stopwatch", text: timed("time", "00:00.0", "00:30.0"), want: halfMinute},
		{name: "a zone's name", text: timed("time (CEST)", "09:00:00", "09:00:30"), want: halfMinute},
		{name: "packed clocks with no date", text: rows("time,x,y", "95940,0,0", "95950,90,0", "100000,180,0"), want: "0 0:0,0 10:90,0 20:180,0"},
		{name: "swapped degrees", text: rows("id,lat,lon", "a,116,39"), want: "a 0:116,39; degrees"},
		{name: "two places", text: rows("id,pickup_lat,pickup_lon,dropoff_lat,dropoff_lon", "a,47,8,48,9"), want: "a 0:8,47; degrees"},
		{
			name: "Rome's taxis", text: rows("7;2014-02-01 00:00:00.5+01;POINT(41.880 12.480)", "7;2014-02-01 00:00:07.5+01;POINT(41.881 12.480)"),
			want: "7 0:12.48,41.88 7:12.48,41.881; degrees",
		},
		{name: "points under a header", text: rows("time;Position", "0;POINT(47 8)", "2;POINT(47.0002 8)"), want: flight},
	} {
		t.Run(c.name, func(t *testing.T) {
			file, err := tracefile.Parse([]byte(c.text), c.opts)
			said := fmt.Sprint(err)
			if err == nil {
				said = strings.Join(file.Warnings, "\n")
			}
			advice := advisedLayout.FindStringSubmatch(said)
			if advice == nil {
				t.Fatalf("no advice in %q", said)
			}
			file, err = tracefile.Parse([]byte(c.text), layout(advice[1]))
			if err != nil {
				t.Fatalf("after %q: %v", said, err)
			}
			if got := describe(file); got != c.want || file.Warnings != nil {
				t.Errorf("after %q:\ngot  %s, %q\nwant %s", said, got, file.Warnings, c.want)
			}
		})
	}
}

func TestAnOutlierDoesNotMoveTheOrigin(t *testing.T) {
	file, err := tracefile.Parse([]byte(rows("id,lat,lon", "a,47,8", "b,47.001,8", "c,47,8.001", "lost,4.7,0.8")), tracefile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if got := file.Region.SouthWest(); got != (globe.Place{Longitude: 8, Latitude: 47}) {
		t.Errorf("the origin is %v", got)
	}
	if got := strings.Join(file.Warnings, "\n"); !strings.Contains(got, "far from all the others") || !strings.Contains(got, `"lost"`) {
		t.Errorf("the warnings are %q", got)
	}
}

// The nodes' rows follow one another, so the start of the file shows only one.
func TestAnUnknownIDIsFoundInALongFile(t *testing.T) {
	var text strings.Builder
	text.WriteString("time,unit,x,y\n")
	for unit := range 5 {
		for second := range 4000 {
			fmt.Fprintf(&text, "%d.%d,%d,%d,%d\n", second, unit, unit, second, unit*500)
		}
	}
	file, err := tracefile.Parse([]byte(text.String()), tracefile.Options{})
	if err != nil || len(file.Nodes) != 5 {
		t.Fatalf("got %v, or not 5 nodes", err)
	}
}

func FuzzLogs(f *testing.F) { fuzzFrom(f, slices.Concat(times, exports, doubts)) }
