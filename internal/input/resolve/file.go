package resolve

import (
	"bytes"
	"encoding/json"
	"io"
	"os"
	"sync"

	"github.com/hoplab/hoplab/internal/input/tracefile"
)

// File is a movement file, or a table of traffic. It is parsed once for each way of reading it, however many runs use it.
type File struct {
	// Name is for messages.
	Name string
	Data []byte
	// Path, if set, is read as a stream in place of Data.
	Path string `json:"-"`
	// BySeed, unless nil, has the files that this one stands for, as far as they have been opened.
	BySeed map[int64]*File

	openSeed func(seed int64) (*File, error)

	mu     sync.Mutex
	parsed map[tracefile.Options]func() (*movement, error)

	trafficOnce sync.Once
	traffic     *trafficTable
	trafficErr  error
}

// movement is a parsed file, with its nodes by ID.
type movement struct {
	*tracefile.File
	name string
	byID map[string]*tracefile.Node
}

// Open reads the file from its start.
func (f *File) Open() (io.ReadCloser, error) {
	if f.Path != "" {
		return os.Open(f.Path)
	}
	return io.NopCloser(bytes.NewReader(f.Data)), nil
}

// Bytes is the whole of the file.
func (f *File) Bytes() ([]byte, error) {
	if f.Path != "" {
		return os.ReadFile(f.Path)
	}
	return f.Data, nil
}

// Size is in bytes, and 0 for a file that has gone.
func (f *File) Size() int64 {
	if info, err := os.Stat(f.Path); err == nil {
		return info.Size()
	}
	return int64(len(f.Data))
}

// MarshalJSON takes the content along, for another machine.
func (f *File) MarshalJSON() ([]byte, error) {
	data, err := f.Bytes()
	if err != nil {
		return nil, err
	}
	return json.Marshal(struct {
		Name   string
		Data   []byte
		BySeed map[int64]*File `json:",omitzero"`
	}{f.Name, data, f.BySeed})
}

// WithActivity joins an ns-2 movement file and its activity file, in either order.
func (f *File) WithActivity(other *File) (*File, error) {
	a, err := f.Open()
	if err != nil {
		return nil, err
	}
	defer a.Close()
	b, err := other.Open()
	if err != nil {
		return nil, err
	}
	defer b.Close()
	data, err := tracefile.JoinActivity(a, b)
	return &File{Name: f.Name + " and " + other.Name, Data: data}, err
}

func (f *File) read(options tracefile.Options) (*movement, error) {
	f.mu.Lock()
	once := f.parsed[options]
	if once == nil {
		if once = sync.OnceValues(func() (*movement, error) { return f.parse(options) }); f.parsed == nil {
			f.parsed = map[tracefile.Options]func() (*movement, error){}
		}
		f.parsed[options] = once
	}
	f.mu.Unlock()
	return once()
}

func (f *File) parse(options tracefile.Options) (*movement, error) {
	from, err := f.Open()
	if err != nil {
		return nil, err
	}
	defer from.Close()
	file, err := tracefile.Read(from, options)
	if err != nil {
		return nil, err
	}
	m := &movement{file, f.Name, make(map[string]*tracefile.Node, len(file.Nodes))}
	for i := range file.Nodes {
		m.byID[file.Nodes[i].ID] = &file.Nodes[i]
	}
	return m, nil
}
