namespace HilBench.Flight;

/// <summary>What a state estimator would give of the position, the velocity and the attitude.</summary>
internal sealed class PoseEstimate
{
    private readonly FeedbackChannel[] position, velocity, attitudeVector;
    private readonly FeedbackChannel attitudeScalar;

    public PoseEstimate(EstimateErrors errors, in BodyState start, double period, Noise noise)
    {
        FeedbackChannel Channel(double initial, double deviation, double step) =>
            new(new FeedbackErrors(deviation, step, errors.DelayS, errors.RateHz), initial, period, noise);
        FeedbackChannel[] Channels(Vec3 initial, double deviation, double step) =>
            [Channel(initial.X, deviation, step), Channel(initial.Y, deviation, step), Channel(initial.Z, deviation, step)];
        position = Channels(start.PositionM, errors.PositionNoiseM, errors.PositionStepM);
        velocity = Channels(start.VelocityMPerS, errors.VelocityNoiseMPerS, 0);

        // A small change of a quaternion turns it by twice as much. With all four parts alike, that holds at any attitude.
        (double half, double halfStep) = (errors.AttitudeNoiseRad / 2, errors.AttitudeStepRad / 2);
        (attitudeScalar, attitudeVector) = (Channel(start.Attitude.W, half, halfStep), Channels(start.Attitude.V, half, halfStep));
    }

    /// <summary>Takes this tick's true state. The angular velocity is passed on as it is.</summary>
    public BodyState Read(in BodyState truth) => new(
        Read(position, truth.PositionM),
        Read(velocity, truth.VelocityMPerS),
        new Rotation(attitudeScalar.Read(truth.Attitude.W), Read(attitudeVector, truth.Attitude.V)).Normalized,
        truth.AngularVelocityRadPerS);

    private static Vec3 Read(FeedbackChannel[] channels, Vec3 truth) =>
        new(channels[0].Read(truth.X), channels[1].Read(truth.Y), channels[2].Read(truth.Z));
}
