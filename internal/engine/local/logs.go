//go:build linux

package local

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"time"

	"golang.org/x/sys/unix"
)

const (
	// A log that reaches maxLogBytes is renamed with olderSuffix, in place of the one before, and starts again.
	maxLogBytes = 10 << 20
	olderSuffix = ".1"
	// leastLogLife makes a program that floods its log wait, so that copying its output cannot hold the medium up.
	leastLogLife = 250 * time.Millisecond
	// logIndex lists the logs that the last run wrote in a folder. A run holds a lock on it.
	logIndex = ".hoplab-logs"
)

// logFolder holds the logs of one run, and of no other. Nothing is written until it is first needed.
type logFolder struct {
	wanted string
	warn   func(string)

	once  sync.Once
	path  string
	index *os.File
	err   error
	// created has the names of this run's logs.
	created sync.Map

	// Each trouble is named once, since it often befalls every log.
	flooded, unwritable sync.Once
}

// open gives the folder that was asked for, or a subfolder if another run is using that.
func (f *logFolder) open() (string, error) {
	f.once.Do(func() {
		f.path = f.wanted
		f.index, f.err = takeFolder(f.path)
		for n := 2; errors.Is(f.err, unix.EWOULDBLOCK); n++ {
			f.path = filepath.Join(f.wanted, fmt.Sprint("run.", n)) // No namespace has a dot in its name.
			f.index, f.err = takeFolder(f.path)
		}
		if f.err == nil && f.path != f.wanted {
			f.warn(fmt.Sprintf("another run is using %s, so this one's logs go to %s", f.wanted, f.path))
		}
	})
	return f.path, f.err
}

// takeFolder locks a folder, and removes the logs of the run that had it before.
func takeFolder(path string) (index *os.File, err error) {
	if err := os.MkdirAll(path, 0o777); err != nil {
		return nil, err
	}
	folder, err := os.OpenRoot(path)
	if err != nil {
		return nil, err
	}
	defer folder.Close()
	index, err = os.OpenFile(filepath.Join(path, logIndex), os.O_RDWR|os.O_CREATE|os.O_APPEND|unix.O_NOFOLLOW, 0o666)
	if err != nil {
		return nil, err
	}
	// Any other error comes from a file system that has no locks.
	if err := unix.Flock(int(index.Fd()), unix.LOCK_EX|unix.LOCK_NB); errors.Is(err, unix.EWOULDBLOCK) {
		index.Close()
		return nil, err
	}
	listed, err := io.ReadAll(index)
	for name := range strings.SplitSeq(string(listed), "\n") {
		if strings.HasSuffix(name, ".log") {
			_ = folder.Remove(name) // The user may have removed it already.
			_ = folder.Remove(name + olderSuffix)
		}
	}
	if err := errors.Join(err, index.Truncate(0)); err != nil {
		index.Close()
		return nil, err
	}
	return index, nil
}

func (f *logFolder) close() {
	if f.index != nil {
		f.index.Close()
	}
}

// create starts the log with a path in the folder, or goes on with it after a power cycle.
func (f *logFolder) create(name string) (*logFile, error) {
	folder, err := f.open()
	if err != nil {
		return nil, err
	}
	l := &logFile{folder: f, path: filepath.Join(folder, name)}
	if err := os.MkdirAll(filepath.Dir(l.path), 0o777); err != nil {
		return nil, err
	}
	if _, again := f.created.LoadOrStore(name, true); again {
		return l, l.resume()
	}
	if _, err := fmt.Fprintln(f.index, name); err != nil {
		return nil, err
	}
	return l, l.begin()
}

func (f *logFolder) cannotWrite(err error) {
	f.unwritable.Do(func() {
		cause := err.Error()
		if errors.Is(err, unix.ENOSPC) || errors.Is(err, unix.EDQUOT) {
			cause = "the disk is full: " + cause
		}
		f.warn("some output is missing from the logs, because " + cause)
	})
}

// logFile is a writer that never fails, so that no program is harmed by the state of the disk.
type logFile struct {
	folder *logFolder
	path   string
	file   *os.File
	size   int
	begun  time.Time
}

func (l *logFile) begin() (err error) {
	l.size = 0
	l.begun = time.Now()
	l.file, err = os.Create(l.path)
	return err
}

func (l *logFile) resume() (err error) {
	l.file, err = os.OpenFile(l.path, os.O_WRONLY|os.O_CREATE, 0o666)
	if err != nil {
		return err
	}
	size, _ := l.file.Seek(0, io.SeekEnd) // It fails only for what is no file, and has no size.
	l.size = int(size)
	return nil
}

func (l *logFile) Write(p []byte) (int, error) {
	var err error
	if l.size+len(p) > maxLogBytes {
		err = l.rotate()
	}
	l.size += len(p)
	if err == nil {
		_, err = l.file.Write(p)
	}
	if err != nil {
		l.folder.cannotWrite(err)
	}
	return len(p), nil
}

func (l *logFile) rotate() error {
	l.folder.flooded.Do(func() {
		l.folder.warn(fmt.Sprintf("%s has reached %d MiB, so only its end is kept, there and in %s", l.path, maxLogBytes>>20, filepath.Base(l.path)+olderSuffix))
	})
	time.Sleep(leastLogLife - time.Since(l.begun))
	l.close()
	return errors.Join(os.Rename(l.path, l.path+olderSuffix), l.begin())
}

func (l *logFile) close() {
	if err := l.file.Close(); err != nil {
		l.folder.cannotWrite(err)
	}
}
