"""No widget is destroyed on another thread, where that crashes Qt."""

import gc
import threading


def test_garbage_is_collected_on_the_windows_thread_alone(user):
    threads = []

    class Cycle:
        def __init__(self):
            self.itself = self

        def __del__(self):
            threads.append(threading.current_thread())

    def allocate():
        Cycle()
        return [[] for _ in range(300_000)]

    thread = threading.Thread(target=allocate)
    thread.start()
    thread.join()
    user.wait(lambda: threads)
    assert threads == [threading.main_thread()]
    user.window.close()
    assert gc.isenabled()
