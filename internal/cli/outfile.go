package cli

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"
	"golang.org/x/sys/unix"
)

func isStandardOutput(path string) bool { return path == "" || path == "-" }

// writeOutput sends a result to the file of -o, or for "" and "-" to standard output. A file
// appears only when it is complete, so a failure leaves an older one as it was.
func writeOutput(cmd *cobra.Command, path string, write func(io.Writer) error) error {
	if isStandardOutput(path) {
		return writeBuffered(cmd.OutOrStdout(), write)
	}
	if info, err := os.Lstat(path); err == nil && !info.Mode().IsRegular() {
		return writeInPlace(path, write) // a device, a pipe or a link must not be replaced
	}
	draft := filepath.Join(filepath.Dir(path), ".ozonemap-"+rand.Text())
	err := writeInPlace(draft, write)
	if err == nil {
		err = os.Rename(draft, path)
	}
	if err != nil {
		_ = os.Remove(draft) // there may be none
	}
	if cause, ok := errors.AsType[*fs.PathError](err); ok && cause.Path == draft {
		return fmt.Errorf("writing %s: %w", path, cause.Err)
	}
	return err
}

func writeInPlace(path string, write func(io.Writer) error) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o666)
	if err != nil {
		return err
	}
	return errors.Join(writeBuffered(file, write), file.Close())
}

func writeBuffered(w io.Writer, write func(io.Writer) error) error {
	buffered := bufio.NewWriterSize(w, 64<<10)
	if err := write(buffered); err != nil {
		return err
	}
	return buffered.Flush()
}

// refuseTerminal keeps binary output off the screen.
func refuseTerminal(cmd *cobra.Command, path string) error {
	if file, ok := cmd.OutOrStdout().(*os.File); ok && isStandardOutput(path) {
		if _, err := unix.IoctlGetWinsize(int(file.Fd()), unix.TIOCGWINSZ); err == nil {
			return usagef("the output is binary: name a file with -o, or redirect it")
		}
	}
	return nil
}
