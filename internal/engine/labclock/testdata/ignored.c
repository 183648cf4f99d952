// Waits in calls that are never restarted, while a child ends. Only a handler for that signal may interrupt them.
#define _GNU_SOURCE
#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/socket.h>
#include <unistd.h>

static int pair[2];
static char byte;

static void endChildAfter(int seconds, int bytes) {
  if (fork() == 0) {
    sleep(seconds);
    write(pair[1], &byte, bytes);
    _exit(0);
  }
}

static void handle(int signal) {}

int main(void) {
  socketpair(AF_UNIX, SOCK_STREAM, 0, pair);
  int poller = epoll_create1(0);
  struct epoll_event event = {EPOLLIN};
  epoll_ctl(poller, EPOLL_CTL_ADD, pair[0], &event);
  endChildAfter(1, 0);
  endChildAfter(2, 1);
  printf("%d ", epoll_wait(poller, &event, 1, -1));
  read(pair[0], &byte, 1);

  setsockopt(pair[0], SOL_SOCKET, SO_RCVTIMEO, &(struct timeval){3, 0}, sizeof(struct timeval));
  endChildAfter(1, 0);
  read(pair[0], &byte, 1);
  printf("%s ", strerrorname_np(errno));

  signal(SIGCHLD, handle);
  endChildAfter(1, 0);
  epoll_wait(poller, &event, 1, -1);
  puts(strerrorname_np(errno));
}
