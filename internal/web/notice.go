package web

import (
	"fmt"
	"strings"

	"takt/internal/model"
	"takt/internal/result"
)

// notice tells of a state, and what to do about it.
type notice struct {
	Kind    string // its class: a state, or infeasible or stalled
	Heading string
	Text    string
	Command string // that goes with the text
	Link    *link
}

type link struct{ Text, Path string }

func solveLink(id int64) *link { return &link{fmt.Sprint("Solve ", id), fmt.Sprint("/solves/", id)} }

// stateWord is a solve's state, but for one that has ended with nothing to show.
func stateWord(solve model.Status) string {
	if solve.StopReason == model.StopInfeasible {
		return "infeasible"
	}
	return string(solve.State)
}

// notice is nil for a solve that has a schedule, and is running or has finished: its verdict says all.
func (now standing) notice() *notice {
	n := &notice{Kind: stateWord(now.Status), Heading: strings.TrimSuffix(sentence(stateWord(now.Status)), ".")}
	reason := "no reason was given"
	if now.Error != nil {
		reason = strings.TrimSuffix(*now.Error, ".")
	}
	resume := fmt.Sprintf("takt resume %d --more 1m", now.ID)
	switch {
	case len(now.Stalls) > 0:
		n.Kind, n.Heading = "stalled", "Stalled"
		n.Text = fmt.Sprintf("The solve is held up: %s. It goes on once that is put right, or another daemon takes it over.",
			strings.Join(now.Stalls, "; "))
	case now.State == model.Queued && now.Daemons == 0:
		n.Text = "The solve is waiting for a worker, and no daemon is taking work. Start takt-daemon, or run it with"
		n.Command = fmt.Sprintf("takt watch %d --work", now.ID)
	case now.State == model.Queued:
		n.Text = "The solve is waiting for a worker, and needs nothing from you. To see what is ahead of it:"
		n.Command = "takt list --state running"
	case now.SupersededBy != nil && now.State == model.Cancelled:
		n.Heading, n.Link = "Superseded", solveLink(*now.SupersededBy)
		n.Text = "The solve was cancelled, as a later one for its plan has taken its place:"
	case now.State == model.Cancelled:
		n.Text, n.Command = "The solve was cancelled. To go on from where it stopped:", resume
	case now.State == model.Failed:
		n.Text = fmt.Sprintf("The solve failed: %s. If the fault is in the input, correct that and submit it again. "+
			"For any other, put it right and go on with", reason)
		n.Command = resume
	case now.StopReason == model.StopInfeasible:
		n.Text = fmt.Sprintf("No schedule exists: %s. More time will not help: change the input, and submit it again.",
			reason)
	case now.Objective != "":
		return nil
	case now.State == model.Running:
		n.Text = "There is no schedule yet. The first is shown here as soon as it is found."
	case now.StopReason == model.StopExhausted:
		n.Kind, n.Heading = "failed", "No schedule"
		n.Text = fmt.Sprintf("No schedule was found by the method %s. Submit it again with the method auto.", now.Algorithm)
	default:
		n.Kind, n.Heading, n.Command = "failed", "No schedule", resume
		n.Text = fmt.Sprintf("No schedule was found in %s, though one may exist. To search for longer:",
			result.Seconds(now.Seconds))
	}
	return n
}
