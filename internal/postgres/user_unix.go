//go:build unix

package postgres

import (
	"os"
	"os/exec"
	"runtime"
	"strconv"
	"syscall"
)

func supported() error { return nil }

// makeHome makes the server's directory. PostgreSQL will not run as root, so root gives it to an unprivileged user.
func makeHome(path string) error {
	if err := os.MkdirAll(path, 0o700); err != nil || os.Geteuid() != 0 {
		return err
	}
	account, err := Account()
	if err != nil {
		return err
	}
	uid, _ := strconv.Atoi(account.Uid)
	gid, _ := strconv.Atoi(account.Gid)
	return os.Chown(path, uid, gid)
}

// detach keeps the terminal's Ctrl-C from a process that others may be using.
func detach(command *exec.Cmd) { command.SysProcAttr = &syscall.SysProcAttr{Setsid: true} }

// detachAsOwner makes the command run as the owner of home, and returns a path by which it can reach home.
func detachAsOwner(command *exec.Cmd, home *os.File) (path string, err error) {
	detach(command)
	info, err := home.Stat()
	if err != nil {
		return "", err
	}
	owner, known := info.Sys().(*syscall.Stat_t)
	if !known || os.Geteuid() != 0 {
		return home.Name(), nil
	}
	command.SysProcAttr.Credential = &syscall.Credential{Uid: owner.Uid, Gid: owner.Gid}
	if runtime.GOOS != "linux" {
		return home.Name(), nil
	}
	// The directories above home may be closed to that user, and should stay so. An open descriptor leads past them.
	command.ExtraFiles = []*os.File{home}
	return "/proc/self/fd/3", nil
}
