package postgres

import (
	"errors"
	"os"
	"os/exec"
)

func supported() error { return errors.New("on Windows takt needs a database URL, or solve --no-db") }

func makeHome(string) error { return supported() }

func detach(*exec.Cmd) {}

func detachAsOwner(*exec.Cmd, *os.File) (string, error) { return "", supported() }
