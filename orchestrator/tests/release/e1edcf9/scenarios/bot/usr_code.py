import pace


def usr(robot):
    speed = int(open("speed.txt").read())
    while True:
        robot.send_msg("a")
        pose = robot.get_pose()
        if pose:
            robot.set_vel(speed - len(robot.recv_msg()), speed + 10 * pose[1])
            robot.set_led(100 * pose[0], 0, 0)
        robot.delay(pace.DELAY_MS)
