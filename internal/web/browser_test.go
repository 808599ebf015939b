//go:build unix

package web_test

import (
	"bufio"
	"encoding/json"
	"errors"
	"os"
	"os/exec"
	"syscall"
	"testing"
	"time"

	"github.com/tidwall/gjson"
)

// browser is a tab of headless Chromium, driven over its DevTools pipe. The tests need a few of the protocol's
// methods, and a client library would compile all of them on every new machine.
type browser struct {
	t        testing.TB
	commands *os.File
	replies  *bufio.Reader
	session  string
	sent     int64
}

type params = map[string]any

func openBrowser(t testing.TB, url string) *browser {
	program, err := exec.LookPath("chromium")
	if err != nil {
		program = "google-chrome"
	}
	profile, profileErr := os.MkdirTemp("", "takt-browser") //nolint:usetesting // its helpers may still write there as they die
	theirCommands, commands, commandsErr := os.Pipe()
	replies, theirReplies, repliesErr := os.Pipe()
	chromium := exec.CommandContext(t.Context(), program, "--headless", "--remote-debugging-pipe", "--user-data-dir="+profile, "--disable-gpu", "--window-size=1280,1000",
		"--disable-dev-shm-usage", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update", "--disable-sync")
	if os.Geteuid() == 0 {
		chromium.Args = append(chromium.Args, "--no-sandbox")
	}
	chromium.ExtraFiles, chromium.SysProcAttr = []*os.File{theirCommands, theirReplies}, &syscall.SysProcAttr{Setpgid: true}
	chromium.Cancel = func() error { return syscall.Kill(-chromium.Process.Pid, syscall.SIGKILL) }
	if err := errors.Join(profileErr, commandsErr, repliesErr, chromium.Start(), theirCommands.Close(), theirReplies.Close(),
		replies.SetReadDeadline(time.Now().Add(5*time.Minute))); err != nil {
		t.Fatal("this test needs chromium on the PATH:", err)
	}
	t.Cleanup(func() { _, _, _, _ = chromium.Wait(), commands.Close(), replies.Close(), os.RemoveAll(profile) })
	b := &browser{t: t, commands: commands, replies: bufio.NewReader(replies)}
	tab := b.call("Target.createTarget", params{"url": url}).Get("targetId").Str
	b.session = b.call("Target.attachToTarget", params{"targetId": tab, "flatten": true}).Get("sessionId").Str
	return b
}

// call gives nothing if the browser refuses, as it does between two pages.
func (b *browser) call(method string, with params) gjson.Result {
	b.t.Helper()
	b.sent++
	command := params{"id": b.sent, "method": method, "params": with}
	if b.session != "" {
		command["sessionId"] = b.session
	}
	message, _ := json.Marshal(command)
	_, err := b.commands.Write(append(message, 0))
	for err == nil {
		if message, err = b.replies.ReadBytes(0); gjson.GetBytes(message, "id").Int() == b.sent {
			return gjson.GetBytes(message, "result")
		}
	}
	b.t.Fatal(method, err)
	return gjson.Result{}
}

func (b *browser) evaluate(script string) gjson.Result {
	b.t.Helper()
	return b.call("Runtime.evaluate", params{"expression": script, "returnByValue": true, "awaitPromise": true}).Get("result.value")
}

// await waits until a script is true. The limit is no test of speed.
func (b *browser) await(script string) {
	b.t.Helper()
	for began := time.Now(); !b.evaluate(script).Bool(); time.Sleep(50 * time.Millisecond) {
		if time.Since(began) > time.Minute {
			b.t.Fatalf("never true: %s\n%.1500s", script, b.evaluate("document.body.innerText"))
		}
	}
}

func (b *browser) press(keys ...string) {
	for _, key := range keys {
		b.call("Input.dispatchKeyEvent", params{"type": "keyDown", "key": key})
	}
}

// drag presses the mouse at one point of the window and lets go at another. Each is a script that gives [x, y].
func (b *browser) drag(from, to string) {
	start, end := b.evaluate(from).Array(), b.evaluate(to).Array()
	b.mouse("mousePressed", start)
	b.mouse("mouseMoved", end)
	b.mouse("mouseReleased", end)
}

func (b *browser) mouse(event string, at []gjson.Result) {
	b.call("Input.dispatchMouseEvent",
		params{"type": event, "x": at[0].Float(), "y": at[1].Float(), "button": "left", "clickCount": 1})
}
