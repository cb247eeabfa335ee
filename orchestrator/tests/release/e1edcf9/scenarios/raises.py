def usr(robot):
    robot.send_msg("a")
    robot.delay(300)
    if robot.id == 0:
        robot.stop_sim()
    elif robot.id == 1:
        raise ValueError("on purpose")
