"""A right program for star:3. The root polls node 1 until node 2 has answered, and then until node 1 has.
With an argument it also counts some of the polls, so that its states have no end."""

import sys

from spanlab import Node, run


class Polls(Node):
    def __init__(self):
        self.is_answered = False
        self.is_asked = False
        self.count = 0

    def start(self):
        self.send("1", "POLL")
        self.send("2", "ASK")

    def on_poll(self, sender):
        self.father = sender
        self.send(sender, "AGAIN")

    def on_ask(self, sender):
        self.father = sender
        self.send(sender, "SOON")
        self.send(sender, "ANSWER")

    def on_soon(self, sender):
        self.is_asked = True

    def on_answer(self, sender):
        self.is_answered = True

    def on_again(self, sender):
        if self.is_asked and len(sys.argv) > 1:
            self.count += 1
        if self.is_answered:
            self.terminated = True
        else:
            self.send(sender, "POLL")


run(Polls)
