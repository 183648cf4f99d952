// Tries each way of waiting for a time or reading it. It prints a line for each that is wrong, and then "done".
#define _GNU_SOURCE
#include <arpa/inet.h>
#include <errno.h>
#include <fcntl.h>
#include <linux/futex.h>
#include <linux/net_tstamp.h>
#include <linux/sockios.h>
#include <mqueue.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/ioctl.h>
#include <sys/sem.h>
#include <sys/syscall.h>
#include <sys/sysinfo.h>
#include <sys/time.h>
#include <sys/timerfd.h>
#include <sys/times.h>
#include <sys/timex.h>
#include <sys/wait.h>
#include <unistd.h>
#include <x86intrin.h>

static double seconds(struct timespec t) { return t.tv_sec + t.tv_nsec / 1e9; }

static double now(clockid_t id) {
  struct timespec t;
  clock_gettime(id, &t);
  return seconds(t);
}

static int near(double a, double b) { return a > b - 1e-3 && a < b + 1e-3; }

// TAKES says that something must hold, and take so long.
#define TAKES(span, holds) do { \
    double began = now(CLOCK_MONOTONIC); \
    int held = (holds); \
    int error = errno; \
    double took = now(CLOCK_MONOTONIC) - began; \
    if (!held || !near(took, span)) printf("line %d: %s is %d, errno %d, after %f s\n", __LINE__, #holds, held, error, took); \
  } while (0)
#define HOLDS(holds) TAKES(0, holds)
#define FAILS(call, error) ((call) == -1 && errno == (error))
#define SPAN(s) (&(struct timespec){s, 0})

static struct timespec *in(clockid_t id, int span) {
  static struct timespec t;
  clock_gettime(id, &t);
  t.tv_sec += span;
  return &t;
}

static volatile int signals, signalValue;

static void count(int signal, siginfo_t *info, void *context) {
  signals++;
  signalValue = info->si_code == SI_TIMER ? info->si_value.sival_int : -1;
}

static double uptime(void) {
  double value = 0;
  FILE *file = fopen("/proc/uptime", "r");
  fscanf(file, "%lf", &value);
  fclose(file);
  return value;
}

static void readings(void) {
  clock_t ticks = times(NULL);
  unsigned long long counter = __rdtsc();
  double date = now(CLOCK_REALTIME);
  sleep(1000);
  struct timespec t;
  struct timeval v;
  struct timex x = {0};
  struct sysinfo system;
  HOLDS(near(now(CLOCK_REALTIME), date + 1000) && near(now(CLOCK_REALTIME_COARSE), date + 1000) && near(now(CLOCK_TAI), date + 1000));
  HOLDS(near(now(CLOCK_BOOTTIME), now(CLOCK_MONOTONIC_RAW)));
  HOLDS(syscall(SYS_clock_gettime, CLOCK_REALTIME, &t) == 0 && near(seconds(t), date + 1000));
  HOLDS(FAILS(syscall(SYS_clock_gettime, CLOCK_REALTIME, 8), EFAULT));
  HOLDS(gettimeofday(&v, NULL) == 0 && near(v.tv_sec + v.tv_usec / 1e6, date + 1000));
  HOLDS(syscall(SYS_gettimeofday, &v, NULL) == 0 && near(v.tv_sec + v.tv_usec / 1e6, date + 1000));
  HOLDS(time(NULL) == v.tv_sec && syscall(SYS_time, NULL) == v.tv_sec);
  HOLDS(adjtimex(&x) >= 0 && x.time.tv_sec == v.tv_sec);
  HOLDS(labs(times(NULL) - ticks - 100000) <= 1);
  HOLDS(sysinfo(&system) == 0 && system.uptime == (long)now(CLOCK_MONOTONIC));
  HOLDS((long)uptime() == system.uptime);
  HOLDS(__rdtsc() - counter > 500e9);
  HOLDS(now(CLOCK_PROCESS_CPUTIME_ID) < 10);
  struct timeval next;
  HOLDS(gettimeofday(&v, NULL) == 0 && gettimeofday(&next, NULL) == 0 && timercmp(&next, &v, >));
  for (double until = now(CLOCK_MONOTONIC) + 0.01; now(CLOCK_MONOTONIC) < until;) {}
}

static void waits(void) {
  int idle[2], word = 0, poller = epoll_create1(0), semaphore = semget(IPC_PRIVATE, 1, 0600);
  pipe(idle);
  fd_set set;
  FD_ZERO(&set);
  FD_SET(idle[0], &set);
  struct timeval left = {100, 0};
  struct pollfd polled = {idle[0], POLLIN};
  struct epoll_event event;
  sigset_t none;
  sigemptyset(&none);
  char message[8192];
  TAKES(100, syscall(SYS_nanosleep, SPAN(100), NULL) == 0);
  TAKES(100, clock_nanosleep(CLOCK_REALTIME, TIMER_ABSTIME, in(CLOCK_REALTIME, 100), NULL) == 0);
  TAKES(0, clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, in(CLOCK_MONOTONIC, -100), NULL) == 0);
  TAKES(0, FAILS(nanosleep(SPAN(-1), NULL), EINVAL));
  TAKES(100, syscall(SYS_select, idle[0] + 1, &set, NULL, NULL, &left) == 0 && !FD_ISSET(idle[0], &set) && left.tv_sec == 0);
  TAKES(100, pselect(0, NULL, NULL, NULL, SPAN(100), &none) == 0);
  TAKES(100, poll(&polled, 1, 100000) == 0);
  TAKES(100, ppoll(&polled, 1, SPAN(100), &none) == 0);
  TAKES(0, ppoll(&polled, 1, SPAN(0), &none) == 0);
  TAKES(100, epoll_wait(poller, &event, 1, 100000) == 0);
  TAKES(100, epoll_pwait(poller, &event, 1, 100000, &none) == 0);
  TAKES(100, syscall(SYS_epoll_pwait2, poller, &event, 1, SPAN(100), NULL, 8) == 0);
  TAKES(100, FAILS(sigtimedwait(&none, NULL, SPAN(100)), EAGAIN));
  TAKES(100, FAILS(semtimedop(semaphore, &(struct sembuf){0, -1, 0}, 1, SPAN(100)), EAGAIN));
  TAKES(100, FAILS(syscall(SYS_futex, &word, FUTEX_WAIT_PRIVATE, 0, SPAN(100)), ETIMEDOUT));
  TAKES(0, FAILS(syscall(SYS_futex, &word, FUTEX_WAIT_PRIVATE, 1, SPAN(100)), EAGAIN));
  TAKES(100, FAILS(syscall(SYS_futex, &word, FUTEX_WAIT_BITSET, 0, in(CLOCK_MONOTONIC, 100), NULL, ~0), ETIMEDOUT));
  TAKES(100, FAILS(syscall(SYS_futex, &word, FUTEX_WAIT_BITSET | FUTEX_CLOCK_REALTIME, 0, in(CLOCK_REALTIME, 100), NULL, ~0), ETIMEDOUT));
  mqd_t queue = mq_open("/queue", O_CREAT | O_RDWR, 0600, NULL);
  TAKES(100, FAILS(mq_timedreceive(queue, message, sizeof message, NULL, in(CLOCK_REALTIME, 100)), ETIMEDOUT));
  HOLDS(FAILS(syscall(SYS_io_uring_setup, 1, message), ENOSYS));
}

static void signalAfter(int span, int signal) {
  if (fork() == 0) {
    sleep(span);
    kill(getppid(), signal);
    if (signal == SIGSTOP) {
      sleep(span);
      kill(getppid(), SIGCONT);
    }
    _exit(0);
  }
}

static void interruptions(void) {
  struct timespec left;
  struct epoll_event event;
  signalAfter(30, SIGWINCH);
  TAKES(100, epoll_wait(epoll_create1(0), &event, 1, 100000) == 0);
  signalAfter(30, SIGSTOP);
  TAKES(100, nanosleep(SPAN(100), NULL) == 0);
  signalAfter(30, SIGALRM);
  TAKES(30, FAILS(nanosleep(SPAN(100), &left), EINTR) && near(seconds(left), 70));
  while (wait(NULL) > 0) {}
}

static void timers(void) {
  struct itimerval interval;
  HOLDS(alarm(500) == 0 && alarm(100) == 500);
  TAKES(100, FAILS(pause(), EINTR));
  setitimer(ITIMER_REAL, &(struct itimerval){{10, 0}, {100, 0}}, NULL);
  TAKES(120, pause() && pause() && pause());
  HOLDS(getitimer(ITIMER_REAL, &interval) == 0 && near(interval.it_value.tv_sec + interval.it_value.tv_usec / 1e6, 10));
  alarm(0);

  timer_t timer;
  struct itimerspec setting;
  timer_create(CLOCK_REALTIME, &(struct sigevent){.sigev_notify = SIGEV_SIGNAL, .sigev_signo = SIGALRM, .sigev_value.sival_int = 7}, &timer);
  timer_settime(timer, TIMER_ABSTIME, &(struct itimerspec){{10, 0}, *in(CLOCK_REALTIME, 100)}, NULL);
  HOLDS(timer_gettime(timer, &setting) == 0 && near(seconds(setting.it_value), 100));
  TAKES(110, pause() && pause() && signalValue == 7);
  timer_delete(timer);
  TAKES(100, sleep(100) == 0);

  unsigned long long expiries;
  int first = timerfd_create(CLOCK_MONOTONIC, 0);
  timerfd_settime(first, TFD_TIMER_ABSTIME, &(struct itimerspec){{10, 0}, *in(CLOCK_MONOTONIC, 100)}, NULL);
  int moved = dup(first);
  close(first);
  TAKES(100, read(moved, &expiries, 8) == 8 && expiries == 1);
  TAKES(35, sleep(35) == 0 && read(moved, &expiries, 8) == 8 && expiries == 3);
  HOLDS(timerfd_gettime(moved, &setting) == 0 && near(seconds(setting.it_value), 5) && setting.it_interval.tv_sec == 10);
  close(moved);
}

// stampOf sends a packet to itself, and reads it 100 s later.
static double stampOf(int option, int value, double unit) {
  int fd = socket(AF_INET, SOCK_DGRAM, 0);
  struct sockaddr_in address = {AF_INET, 0, {htonl(INADDR_LOOPBACK)}};
  socklen_t size = sizeof address;
  bind(fd, (void *)&address, size);
  getsockname(fd, (void *)&address, &size);
  char control[256] __attribute__((aligned(8)));
  struct msghdr message = {.msg_control = control, .msg_controllen = sizeof control};
  long stamp[2] = {0};
  if (option) {
    setsockopt(fd, SOL_SOCKET, option, &value, sizeof value);
  } else {
    ioctl(fd, SIOCGSTAMP, stamp);
  }
  sendto(fd, "", 0, 0, (void *)&address, size);
  sleep(100);
  recvmsg(fd, &message, 0);
  if (!option) {
    ioctl(fd, SIOCGSTAMP, stamp);
  } else if (message.msg_controllen) {
    memcpy(stamp, CMSG_DATA(CMSG_FIRSTHDR(&message)), sizeof stamp);
  }
  return stamp[0] + stamp[1] * unit;
}

static void sockets(void) {
  int pair[2];
  char block[4096];
  struct timeval span = {100, 0};
  socklen_t size = sizeof span;
  socketpair(AF_UNIX, SOCK_DGRAM, 0, pair);
  setsockopt(pair[0], SOL_SOCKET, SO_RCVTIMEO, &span, size);
  setsockopt(pair[0], SOL_SOCKET, SO_SNDTIMEO, &span, size);
  HOLDS(getsockopt(pair[0], SOL_SOCKET, SO_RCVTIMEO, &span, &size) == 0 && span.tv_sec == 100);
  TAKES(100, FAILS(read(pair[0], block, 1), EAGAIN));
  TAKES(100, FAILS(recvmsg(pair[0], &(struct msghdr){0}, 0), EAGAIN));
  while (send(pair[0], block, sizeof block, MSG_DONTWAIT) > 0) {}
  TAKES(100, FAILS(write(pair[0], block, sizeof block), EAGAIN));

  TAKES(100, near(stampOf(SO_TIMESTAMP, 1, 1e-6) + 100 - now(CLOCK_REALTIME), 0));
  TAKES(100, near(stampOf(SO_TIMESTAMPNS, 1, 1e-9) + 100 - now(CLOCK_REALTIME), 0));
  TAKES(100, near(stampOf(SO_TIMESTAMPING, SOF_TIMESTAMPING_RX_SOFTWARE | SOF_TIMESTAMPING_SOFTWARE, 1e-9) + 100 - now(CLOCK_REALTIME), 0));
  TAKES(100, near(stampOf(0, 0, 1e-6) + 100 - now(CLOCK_REALTIME), 0));
}

enum { relays = 6 };
static int hops[relays + 1][2];

static void *relay(void *place) {
  long i = (long)place;
  char byte;
  while (read(hops[i][0], &byte, 1) == 1) {
    write(hops[i + 1][1], &byte, 1);
  }
  return NULL;
}

// passesRound sends a byte through threads that make no call which stops. If the clock ever missed one, the poll would time out.
static int passesRound(void) {
  char byte = 0;
  for (int round = 0; round < 300; round++) {
    write(hops[0][1], &byte, 1);
    if (poll(&(struct pollfd){hops[relays][0], POLLIN}, 1, 1000) != 1) {
      return 0;
    }
    read(hops[relays][0], &byte, 1);
  }
  return 1;
}

static void *runEcho(void *unused) {
  sleep(100);
  execlp("sh", "sh", "-c", "sleep 100; echo done", NULL);
  return NULL;
}

int main(void) {
  setvbuf(stdout, NULL, _IONBF, 0);
  sigaction(SIGALRM, &(struct sigaction){.sa_sigaction = count, .sa_flags = SA_SIGINFO | SA_RESTART}, NULL);
  // The kernel begins to stamp packets a moment after it is first asked to.
  setsockopt(socket(AF_INET, SOCK_DGRAM, 0), SOL_SOCKET, SO_TIMESTAMP, &(int){1}, sizeof(int));
  readings();
  waits();
  interruptions();
  timers();
  pthread_t thread;
  for (long i = relays; i >= 0; i--) {
    pipe(hops[i]);
    if (i < relays) {
      pthread_create(&thread, NULL, relay, (void *)i);
    }
  }
  HOLDS(passesRound());
  sockets();
  pthread_create(&thread, NULL, runEcho, NULL);
  pthread_exit(NULL);
}
